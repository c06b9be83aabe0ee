using System.Numerics;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The caller's arrays for a plan.</summary>
internal readonly unsafe ref struct PlanArrays<T>
    where T : unmanaged, INumber<T>
{
    private readonly Span<int> _count;
    private readonly Span<int> _rows;
    private readonly Span<int> _columns;
    private readonly Span<T> _amounts;

    public PlanArrays(int rows, int columns, int* count, int* row, int* column, T* amount)
    {
        int room = rows == 0 || columns == 0 ? 0 : rows + columns;
        _count = Required(count, 1, "plan_count");
        _count[0] = 0;
        _rows = Required(row, room, "plan_row");
        _columns = Required(column, room, "plan_column");
        _amounts = Required(amount, room, "plan_amount");
    }

    public void Fill(Solution solution) =>
        _count[0] = solution.Status == SolveStatus.Optimal ? solution.CopyPlan(_rows, _columns, _amounts) : 0;
}
