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
        MatrixCall.Assign(
            new Matrix<long>(rows, columns, rowStart, column, cost),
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
        MatrixCall.Assign(
            new Matrix<double>(rows, columns, rowStart, column, cost),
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
        MatrixCall.Transport(
            new Matrix<long>(rows, columns, rowStart, column, cost),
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
        MatrixCall.Transport(
            new Matrix<double>(rows, columns, rowStart, column, cost),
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

    private readonly struct Matrix<T>(int rows, int columns, int* rowStart, int* column, T* cost) : IMatrixCosts<T>
        where T : unmanaged, INumber<T>
    {
        public int Rows => rows;

        public int Columns => columns;

        public void Check() => Host.CheckSize((long)Count(rows, "rows") + Count(columns, "columns"), 0);

        public Solution Solve(Solver solver, Span<T> supply, Span<T> demand, bool isAssignment, in SolveOptions options)
        {
            Span<int> starts = Required(rowStart, rows + 1, "row_start");
            int entries = Count(starts[rows], "row_start[rows]");
            return solver.SolveSparse<T>(
                columns,
                starts,
                Required(column, entries, "column"),
                Required(cost, entries, "cost"),
                supply,
                demand,
                isAssignment,
                options
            );
        }
    }
}
