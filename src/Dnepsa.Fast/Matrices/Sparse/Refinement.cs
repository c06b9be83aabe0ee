using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>
/// Chooses the cells of one level, and solves the plan on them. At the finest level it goes on until no cell has a negative
/// reduced cost, exactly, which proves the optimum over all pairs. Every method returns false or null if the watch stopped it.
/// </summary>
internal sealed class Refinement(Level level, SimplexPlan plan, Watch watch, Tuning tuning)
{
    // The partners that each row and column starts with, and the most that a later search adds.
    private const int Partners = 8;

    // With a smaller share of violations, a few sweeps cost less than any leap.
    private const double ShareForLeap = 0.02;

    // The first exact search also takes cells this near to tight, as a share of the partners' spread. It often spares a round.
    private const double NearShare = 0.4;

    private readonly Duals _u = new(level.Rows);
    private readonly Duals _v = new(level.Columns);
    private double _near;

    public double Noise { get; } = level.Noise();

    // The longer side has few cells each, so its short lists hold most violations.
    private bool AsksRows => level.Rows >= level.Columns;

    /// <summary>From the plan's duals, which are the coarser level's, each side in turn takes the highest that the other's allow.</summary>
    public (Shortlist OfRows, Shortlist OfColumns)? FindPartners(Level coarse)
    {
        Duals coarseDuals = new(coarse.Columns);
        coarseDuals.Copy(plan, coarse.Rows);
        return Raise(level.WithColumnsOf(coarse), coarseDuals, isOfRows: true, 1) is not null
            && Raise(level, _v, isOfRows: false, PartnersAmong(level.Rows)) is { } ofColumns && Raise(level, _v, isOfRows: true, PartnersAmong(level.Columns)) is { } ofRows
            ? (ofRows, ofColumns)
            : null;
    }

    /// <summary>Solves a plan that has just begun, with the partners as further cells.</summary>
    public bool Start((Shortlist OfRows, Shortlist OfColumns) partners, bool leaps)
    {
        _near = NearShare * partners.OfRows.UsualSpread();
        Offer(partners.OfRows);
        Offer(partners.OfColumns);
        for (int node = 0; node < level.Rows + level.Columns; node++)
        {
            plan.Estimate(node, node < level.Rows ? _u.High[node] : _v.High[node - level.Rows]);
        }

        return Solve(leaps, Noise);
    }

    /// <summary>One round. A coarse level only makes a start, which further rounds hardly improve.</summary>
    public bool Improve(bool leaps) => Add(AsksRows, -Noise) is var (share, _) && (share == 0 || Solve(leaps && share > ShareForLeap, Noise));

    public bool Finish(bool leaps)
    {
        bool hasTies = plan.Violations > tuning.TiedShare * (level.Rows + level.Columns);
        double tolerance = hasTies ? Noise : 0, bound = hasTies ? -Noise : _near;
        for (bool isSolved = hasTies || plan.Violations == 0 || plan.Solve(0); isSolved && Add(AsksRows, bound) is var (share, _); bound = -tolerance)
        {
            if (share == 0)
            {
                return !hasTies || BreakTies();
            }

            isSolved = Solve(leaps && share > ShareForLeap, tolerance);
        }

        return false;
    }

    // Many cells tie but for their last bits, as Manhattan distances do. Those bits are a problem of their own, with costs
    // that are as good as random, which suits leaps. Cells that nearly violate join too, or each round would expose a few more.
    private bool BreakTies()
    {
        const double Nearly = 0.1;
        plan.Average(Noise);
        for ((double share, double bound) = (1, Noise); ;)
        {
            bool leaps = share > ShareForLeap;
            if ((leaps && (Add(isOfRows: true, bound, isRough: true) is null || Add(isOfRows: false, bound, isRough: true) is null)) || !Solve(leaps, 0) || Add(AsksRows, 0) is not var (violated, worst))
            {
                return false;
            }

            (share, bound) = (violated, -Nearly * worst);
            if (share == 0)
            {
                return true;
            }
        }
    }

    private static int PartnersAmong(int count) => Math.Clamp(count / 8, 3, Partners);

    private bool Solve(bool leaps, double tolerance) => (!leaps || plan.Leap(tolerance, tuning)) && plan.Solve(tolerance);

    private Shortlist? Raise(Level searched, Duals v, bool isOfRows, int partners)
    {
        Shortlist list = new(isOfRows ? level.Rows : level.Columns, partners) { IsOfRows = isOfRows, IsRough = true, Margin = Noise };
        if (!searched.Search(_u, v, list, watch))
        {
            return null;
        }

        for (int owner = 0; owner < list.Count; owner++)
        {
            int partner = list[owner][0].Partner;
            (isOfRows ? _u : _v).Estimate(owner, isOfRows ? searched.Cost(owner, partner) - v.High[partner] : searched.Cost(partner, owner) - _u.High[partner]);
        }

        return list;
    }

    // Adds one side's cheapest new cells below the bound. Returns the share of that side that has a violation, and the worst.
    private (double Share, double Least)? Add(bool isOfRows, double bound, bool isRough = false)
    {
        _u.Copy(plan, 0);
        _v.Copy(plan, level.Rows);
        Shortlist list = new(isOfRows ? level.Rows : level.Columns, Partners, bound, isOfRows ? plan.Contains : (column, row) => plan.Contains(row, column))
        {
            IsOfRows = isOfRows,
            IsRough = isRough,
        };
        return level.Search(_u, _v, list, watch) ? Offer(list) : null;
    }

    private (double Share, double Least) Offer(Shortlist list)
    {
        (double owners, double least) = (0, 0);
        for (int owner = 0; owner < list.Count; owner++)
        {
            owners += list[owner] is [{ Reduced: < 0 }, ..] ? 1 : 0;
            foreach ((double reduced, int partner) in list[owner])
            {
                plan.Offer(level, list.IsOfRows ? owner : partner, list.IsOfRows ? partner : owner);
                least = double.MinNative(least, reduced);
            }
        }

        return (owners / list.Count, least);
    }
}
