using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that solve a cost matrix. dnepsa.h documents them.</summary>
internal static unsafe class MatrixExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport")]
    public static int Transport(
        int rows,
        int columns,
        long* cost,
        long stride,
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
        new Matrix<long, long>(rows, columns, cost, stride, rowDual, columnDual).Transport(
            supply,
            demand,
            options,
            planCount,
            planRow,
            planColumn,
            planAmount,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_real")]
    public static int TransportReal(
        int rows,
        int columns,
        double* cost,
        long stride,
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
        new Matrix<double, double>(rows, columns, cost, stride, rowDual, columnDual).Transport(
            supply,
            demand,
            options,
            planCount,
            planRow,
            planColumn,
            planAmount,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign")]
    public static int Assign(
        int rows,
        int columns,
        long* cost,
        long stride,
        NativeOptions* options,
        int* columnOfRow,
        long* rowDual,
        long* columnDual,
        NativeResult* result
    ) => new Matrix<long, long>(rows, columns, cost, stride, rowDual, columnDual).Assign(options, columnOfRow, result);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign_real")]
    public static int AssignReal(
        int rows,
        int columns,
        double* cost,
        long stride,
        NativeOptions* options,
        int* columnOfRow,
        double* rowDual,
        double* columnDual,
        NativeResult* result
    ) =>
        new Matrix<double, double>(rows, columns, cost, stride, rowDual, columnDual).Assign(
            options,
            columnOfRow,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_float")]
    public static int TransportFloat(
        int rows,
        int columns,
        float* cost,
        long stride,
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
        new Matrix<float, double>(rows, columns, cost, stride, rowDual, columnDual).Transport(
            supply,
            demand,
            options,
            planCount,
            planRow,
            planColumn,
            planAmount,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign_float")]
    public static int AssignFloat(
        int rows,
        int columns,
        float* cost,
        long stride,
        NativeOptions* options,
        int* columnOfRow,
        double* rowDual,
        double* columnDual,
        NativeResult* result
    ) =>
        new Matrix<float, double>(rows, columns, cost, stride, rowDual, columnDual).Assign(
            options,
            columnOfRow,
            result
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_points")]
    public static int TransportPoints(
        int rows,
        int columns,
        int dimensions,
        double* x,
        double* y,
        int metric,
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
    )
    {
        try
        {
            NativeResult.Clear(result);
            Host.CheckSize((long)Count(rows, "rows") + Count(columns, "columns"), 0);
            PlanArrays<double> plan = new(rows, columns, planCount, planRow, planColumn, planAmount);
            using var handle = Handle.Open();
            Solution solution = handle.Solver.TransportPoints(
                Required(x, Count((long)rows * Count(dimensions, "dimensions"), "rows * dimensions"), "x"),
                Required(y, Count((long)columns * dimensions, "columns * dimensions"), "y"),
                dimensions,
                (Metric)metric,
                Optional(supply, rows),
                Optional(demand, columns),
                handle.Translate(options, rows + columns) with
                {
                    SkipsCost = result == null,
                }
            );
            plan.Fill(solution);
            return Finish(solution, Optional(rowDual, rows), Optional(columnDual, columns), result);
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }

    /// <summary>Fills in the result and the duals, and returns the status.</summary>
    public static int Finish<T>(in Solution solution, Span<T> rowDuals, Span<T> columnDuals, NativeResult* result)
        where T : INumber<T>
    {
        NativeResult.Fill(result, solution);
        if (solution.Status == SolveStatus.Optimal)
        {
            solution.CopyDuals(rowDuals, columnDuals);
        }

        return Status.Of(solution);
    }

    private readonly struct Matrix<TCost, T>(int rows, int columns, TCost* cost, long stride, T* rowDual, T* columnDual)
        where TCost : unmanaged, INumber<TCost>
        where T : unmanaged, INumber<T>
    {
        public int Transport(
            T* supply,
            T* demand,
            NativeOptions* options,
            int* planCount,
            int* planRow,
            int* planColumn,
            T* planAmount,
            NativeResult* result
        )
        {
            try
            {
                Check(result);
                PlanArrays<T> plan = new(rows, columns, planCount, planRow, planColumn, planAmount);
                using var handle = Handle.Open();
                Solution solution = handle.Solver.SolveMatrix(
                    cost,
                    rows,
                    columns,
                    stride,
                    Required(supply, rows, "supply"),
                    Required(demand, columns, "demand"),
                    false,
                    Options(handle, options, result)
                );
                plan.Fill(solution);
                return Finish(solution, Optional(rowDual, rows), Optional(columnDual, columns), result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

        public int Assign(NativeOptions* options, int* columnOfRow, NativeResult* result)
        {
            try
            {
                Check(result);
                Required(columnOfRow, rows, "column_of_row").Fill(-1);
                using var handle = Handle.Open();
                Solution solution = handle.Solver.SolveMatrix<TCost, T>(
                    cost,
                    rows,
                    columns,
                    stride,
                    default,
                    default,
                    true,
                    Options(handle, options, result)
                );
                if (solution.Status == SolveStatus.Optimal)
                {
                    solution.CopyPairs(new(columnOfRow, rows));
                }

                return Finish(solution, Optional(rowDual, rows), Optional(columnDual, columns), result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

        private SolveOptions Options(Handle handle, NativeOptions* options, NativeResult* result) =>
            handle.Translate(options, rows + columns) with
            {
                SkipsCost = result == null,
            };

        private void Check(NativeResult* result)
        {
            NativeResult.Clear(result);
            Host.CheckSize((long)Count(rows, "rows") + Count(columns, "columns"), (long)rows * columns);
            Required(cost, rows * columns, "cost");
            if (stride < columns)
            {
                throw new ArgumentException($"stride is {stride}, but must be at least columns, {columns}.");
            }
        }
    }
}
