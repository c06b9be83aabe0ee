using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that solve a cost matrix. dnepsa.h documents them.</summary>
internal static unsafe class MatrixExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport")]
    public static int Transport(
        int rows, int columns, long* cost, long stride, long* supply, long* demand, NativeOptions* options,
        int* planCount, int* planRow, int* planColumn, long* planAmount, long* rowDual, long* columnDual, NativeResult* result) =>
        new Matrix<long>(rows, columns, cost, stride, rowDual, columnDual).Transport(supply, demand, options, planCount, planRow, planColumn, planAmount, result);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_transport_real")]
    public static int TransportReal(
        int rows, int columns, double* cost, long stride, double* supply, double* demand, NativeOptions* options,
        int* planCount, int* planRow, int* planColumn, double* planAmount, double* rowDual, double* columnDual, NativeResult* result) =>
        new Matrix<double>(rows, columns, cost, stride, rowDual, columnDual).Transport(supply, demand, options, planCount, planRow, planColumn, planAmount, result);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign")]
    public static int Assign(
        int rows, int columns, long* cost, long stride, NativeOptions* options, int* columnOfRow, long* rowDual, long* columnDual, NativeResult* result) =>
        new Matrix<long>(rows, columns, cost, stride, rowDual, columnDual).Assign(options, columnOfRow, result);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_assign_real")]
    public static int AssignReal(
        int rows, int columns, double* cost, long stride, NativeOptions* options, int* columnOfRow, double* rowDual, double* columnDual, NativeResult* result) =>
        new Matrix<double>(rows, columns, cost, stride, rowDual, columnDual).Assign(options, columnOfRow, result);

    private readonly struct Matrix<T>(int rows, int columns, T* cost, long stride, T* rowDual, T* columnDual)
        where T : unmanaged, INumber<T>
    {
        public int Transport(T* supply, T* demand, NativeOptions* options, int* planCount, int* planRow, int* planColumn, T* planAmount, NativeResult* result)
        {
            try
            {
                Check(result);
                Required(planCount, 1, "plan_count")[0] = 0;
                int room = rows == 0 || columns == 0 ? 0 : rows + columns;
                Span<int> cellRows = Required(planRow, room, "plan_row"), cellColumns = Required(planColumn, room, "plan_column");
                Span<T> amounts = Required(planAmount, room, "plan_amount");
                using var handle = Handle.Open();
                Solution solution = handle.Solver.SolveMatrix(
                    cost, rows, columns, stride, Required(supply, rows, "supply"), Required(demand, columns, "demand"), false, handle.Translate(options, rows + columns));
                *planCount = solution.Status == SolveStatus.Optimal ? solution.CopyPlan(cellRows, cellColumns, amounts) : 0;
                return Finish(solution, result);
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
                Solution solution = handle.Solver.SolveMatrix(cost, rows, columns, stride, default, default, true, handle.Translate(options, rows + columns));
                if (solution.Status == SolveStatus.Optimal)
                {
                    solution.CopyPairs(new(columnOfRow, rows));
                }

                return Finish(solution, result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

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

        private int Finish(in Solution solution, NativeResult* result)
        {
            NativeResult.Fill(result, solution);
            if (solution.Status == SolveStatus.Optimal)
            {
                solution.CopyDuals(Optional(rowDual, rows), Optional(columnDual, columns));
            }

            return Status.Of(solution);
        }
    }
}
