using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that solve a matrix in compressed rows. dnepsa.h documents them.</summary>
internal static unsafe class SparseExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign_sparse")]
    public static int Assign(
        int rows,
        int columns,
        int* rowStart,
        int* column,
        long* cost,
        NativeOptions* options,
        int* columnOfRow,
        long* rowDual,
        long* columnDual,
        NativeResult* result
    ) =>
        new Matrix<long>(rows, columns, rowStart, column, cost).Assign(
            options,
            columnOfRow,
            rowDual,
            columnDual,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign_sparse_real")]
    public static int AssignReal(
        int rows,
        int columns,
        int* rowStart,
        int* column,
        double* cost,
        NativeOptions* options,
        int* columnOfRow,
        double* rowDual,
        double* columnDual,
        NativeResult* result
    ) =>
        new Matrix<double>(rows, columns, rowStart, column, cost).Assign(
            options,
            columnOfRow,
            rowDual,
            columnDual,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_sparse")]
    public static int Transport(
        int rows,
        int columns,
        int* rowStart,
        int* column,
        long* cost,
        long* supply,
        long* demand,
        NativeOptions* options,
        int* planCount,
        int* planRow,
        int* planColumn,
        long* planAmount,
        long* rowDual,
        long* columnDual,
        NativeResult* result
    ) =>
        new Matrix<long>(rows, columns, rowStart, column, cost).Transport(
            supply,
            demand,
            options,
            planCount,
            planRow,
            planColumn,
            planAmount,
            rowDual,
            columnDual,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_sparse_real")]
    public static int TransportReal(
        int rows,
        int columns,
        int* rowStart,
        int* column,
        double* cost,
        double* supply,
        double* demand,
        NativeOptions* options,
        int* planCount,
        int* planRow,
        int* planColumn,
        double* planAmount,
        double* rowDual,
        double* columnDual,
        NativeResult* result
    ) =>
        new Matrix<double>(rows, columns, rowStart, column, cost).Transport(
            supply,
            demand,
            options,
            planCount,
            planRow,
            planColumn,
            planAmount,
            rowDual,
            columnDual,
            result
        );

    private readonly struct Matrix<T>(int rows, int columns, int* rowStart, int* column, T* cost)
        where T : unmanaged, INumber<T>
    {
        public int Assign(NativeOptions* options, int* columnOfRow, T* rowDual, T* columnDual, NativeResult* result)
        {
            try
            {
                Check(result);
                Span<int> pairs = Required(columnOfRow, rows, "column_of_row");
                pairs.Fill(-1);
                using var handle = Handle.Open();
                Solution solution = Solve(handle, default, default, isAssignment: true, options);
                if (solution.Status == SolveStatus.Optimal)
                {
                    solution.CopyPairs(pairs);
                }

                return MatrixExports.Finish(solution, Optional(rowDual, rows), Optional(columnDual, columns), result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

        public int Transport(
            T* supply,
            T* demand,
            NativeOptions* options,
            int* planCount,
            int* planRow,
            int* planColumn,
            T* planAmount,
            T* rowDual,
            T* columnDual,
            NativeResult* result
        )
        {
            try
            {
                Check(result);
                PlanArrays<T> plan = new(rows, columns, planCount, planRow, planColumn, planAmount);
                Span<T> supplies = Required(supply, rows, "supply");
                Span<T> demands = Required(demand, columns, "demand");
                using var handle = Handle.Open();
                Solution solution = Solve(handle, supplies, demands, isAssignment: false, options);
                plan.Fill(solution);
                return MatrixExports.Finish(solution, Optional(rowDual, rows), Optional(columnDual, columns), result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

        private void Check(NativeResult* result)
        {
            NativeResult.Clear(result);
            Host.CheckSize((long)Count(rows, "rows") + Count(columns, "columns"), 0);
        }

        private Solution Solve(Handle handle, Span<T> supply, Span<T> demand, bool isAssignment, NativeOptions* options)
        {
            Span<int> starts = Required(rowStart, rows + 1, "row_start");
            int entries = Count(starts[rows], "row_start[rows]");
            return handle.Solver.SolveSparse<T>(
                columns,
                starts,
                Required(column, entries, "column"),
                Required(cost, entries, "cost"),
                supply,
                demand,
                isAssignment,
                handle.Translate(options, rows + columns)
            );
        }
    }
}
