using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Model;
using Dnepsa.Real;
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
                for (Results results = solution.Results; solution.Status == SolveStatus.Optimal && *planCount < results.PlanLength; ++*planCount)
                {
                    (cellRows[*planCount], cellColumns[*planCount], Int128 amount) = results.Cell(*planCount);
                    amounts[*planCount] = Convert(amount, results.Reading.FlowUnit, "plan_amount", *planCount);
                }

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
                for (int i = 0; solution.Status == SolveStatus.Optimal && i < solution.Results.PlanLength; i++)
                {
                    (int row, int column, _) = solution.Results.Cell(i);
                    columnOfRow[row] = column;
                }

                return Finish(solution, result);
            }
            catch (Exception error)
            {
                return Status.Of(error, result);
            }
        }

        private static T Convert(Int128 value, Unit unit, string name, int index) =>
            typeof(T) == typeof(long) ? T.CreateTruncating(Results.Narrow(value, unit, name, index)) : T.CreateTruncating(unit.ToDouble(value));

        private void Check(NativeResult* result)
        {
            NativeResult.Clear(result);
            InputErrors.CheckSize((long)Count(rows, "rows") + Count(columns, "columns"), (long)rows * columns);
            Required(cost, rows * columns, "cost");
            if (stride < columns)
            {
                throw new ArgumentException($"stride is {stride}, but must be at least columns, {columns}.");
            }
        }

        private int Finish(in Solution solution, NativeResult* result)
        {
            NativeResult.Fill(result, solution);
            Results results = solution.Results;
            for (int row = 0; solution.Status == SolveStatus.Optimal && rowDual != null && row < rows; row++)
            {
                rowDual[row] = Convert(results.Potential(row), results.Reading.CostUnit, "row_dual", row);
            }

            for (int column = 0; solution.Status == SolveStatus.Optimal && columnDual != null && column < columns; column++)
            {
                columnDual[column] = Convert(-results.Potential(rows + column), results.Reading.CostUnit, "column_dual", column);
            }

            return Status.Of(solution);
        }
    }
}
