using System.Runtime.CompilerServices;

namespace Dnepsa.Problems;

/// <summary>One of a network's arrays. It holds plain 64-bit integers until it is given another number.</summary>
internal sealed unsafe class DecimalColumn(Region memory, bool maxIsInfinite = false) : RealColumn
{
    private readonly Store<long> _whole = new(memory);
    private readonly Store<Term> _terms = new(memory);

    public override int Radix => 10;

    public override int Length => IsWhole ? _whole.Length : _terms.Length;

    public bool IsWhole { get; private set; } = true;

    public Column Whole => _whole.Length == 0 ? default : new(_whole.Pointer);

    /// <summary>Empty unless it is whole.</summary>
    public ReadOnlySpan<long> Integers => _whole.Span;

    /// <summary>Empty if it is whole.</summary>
    public ReadOnlySpan<Term> Terms => _terms.Span;

    public override Term this[int index]
    {
        get
        {
            if (!IsWhole)
            {
                return _terms[index];
            }

            return maxIsInfinite && _whole[index] == long.MaxValue ? Term.Infinite : _whole[index];
        }
    }

    public override Extent Measure(SolveMonitor monitor) =>
        IsWhole && !_whole.Span.ContainsAnyExcept(0) ? Extent.OfZeros : base.Measure(monitor);

    /// <summary>
    /// Makes room, so that adding or setting <paramref name="value"/> cannot then fail. It changes nothing else.
    /// </summary>
    public void Prepare(int length, Term value)
    {
        if (IsWhole && FitsWhole(value))
        {
            _whole.Reserve(length);
        }
        else
        {
            _terms.Reserve(Math.Max(length, Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long value)
    {
        if (IsWhole)
        {
            _whole.Add(value);
            return;
        }

        Set(Length, value);
    }

    /// <summary>Sets an element, and lengthens the column with zeros if it is too short.</summary>
    public void Set(int index, Term value)
    {
        Prepare(index + 1, value);
        if (IsWhole && !FitsWhole(value))
        {
            TurnToTerms();
        }

        Resize(Math.Max(Length, index + 1));
        value = maxIsInfinite && value == long.MaxValue ? Term.Infinite : value;
        if (IsWhole)
        {
            _whole[index] = value.IsInfinite ? long.MaxValue : (long)value.Significand;
        }
        else
        {
            _terms[index] = value;
        }
    }

    public void Resize(int length)
    {
        if (IsWhole)
        {
            _whole.Resize(length);
        }
        else
        {
            _terms.Resize(length);
        }
    }

    /// <summary>Empties the column and returns <paramref name="length"/> integers for the caller to fill.</summary>
    public Span<long> Reset(int length)
    {
        Span<long> whole = _whole.Reset(length);
        _terms.Release();
        IsWhole = true;
        return whole;
    }

    /// <summary>One of the two is empty.</summary>
    public void CopyFrom(ReadOnlySpan<long> integers, ReadOnlySpan<Term> terms)
    {
        _whole.CopyFrom(integers);
        _terms.CopyFrom(terms);
        IsWhole = terms.IsEmpty;
    }

    private bool FitsWhole(Term value) => value.IsInt64 || (value.IsInfinite && maxIsInfinite);

    private void TurnToTerms()
    {
        Span<Term> terms = _terms.Reset(_whole.Length);
        for (int i = 0; i < terms.Length; i++)
        {
            terms[i] = this[i];
        }

        IsWhole = false;
        _whole.Release();
    }
}
