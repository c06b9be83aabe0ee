using System.Numerics;
using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>An exact sum of doubles times whole amounts. Whole costs allocate nothing.</summary>
internal struct ExactSum
{
    private CostSum _whole;
    private BigInteger _rest;
    private int _exponent;

    public void Add(double cost, Int128 amount)
    {
        if (double.IsInteger(cost) && Math.Abs(cost) < 1L << 62 && amount < long.MaxValue)
        {
            _whole.Add((long)cost, amount);
            return;
        }

        var term = Term.Binary(cost);
        int exponent = Math.Min(_exponent, term.Exponent);
        (_rest, _exponent) = ((_rest << (_exponent - exponent)) + (((BigInteger)term.Significand * amount) << (term.Exponent - exponent)), exponent);
    }

    /// <summary>The sum, times 2 to a power.</summary>
    public readonly Number ToNumber(int power) => _rest.IsZero && power == 0
        ? _whole.ToNumber()
        : new Unit(IsBinary: true, _exponent + power).ToExact(_rest + ((BigInteger)_whole.ToNumber() << -_exponent));
}
