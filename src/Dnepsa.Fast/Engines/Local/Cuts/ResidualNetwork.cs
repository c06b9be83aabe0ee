namespace Dnepsa.Engines.Local;

/// <summary>
/// A flow without lower bounds, as the room of each half-arc, in a network whose arcs can change. Each node ships between
/// zero and its supply, and what it then has too much of is its excess.
/// </summary>
internal sealed class ResidualNetwork(Region memory)
{
    public const int None = -1;

    /// <summary>Stands for an unlimited capacity or supply.</summary>
    public static readonly Int128 Unlimited = Int128.One << 110;

    /// <summary>No other number is larger, so all their sums stay far below that.</summary>
    public static readonly Int128 Largest = Int128.One << 78;

    public readonly Store<Int128> Rooms = new(memory);
    public readonly Store<Int128> Supplies = new(memory);
    public readonly Store<Int128> Shipped = new(memory);
    public readonly Store<Int128> Excesses = new(memory);

    /// <summary>The node that each half-arc leaves.</summary>
    public readonly Store<int> Starts = new(memory);

    /// <summary>Each node's half-arcs, as a linked list.</summary>
    public readonly Store<int> First = new(memory);
    public readonly Store<int> Next = new(memory);

    /// <summary>All that the sources ship.</summary>
    public Int128 Value { get; private set; }

    public int ArcCount => Starts.Length / 2;

    public int NodeCount => First.Length;

    public Int128 FlowOf(int arc) => Rooms[(2 * arc) + 1];

    public int EndOf(int half) => Starts[half ^ 1];

    /// <summary>How much more a node can put in, for the sign 1, or take out.</summary>
    public Int128 RoomToShip(int node, int sign) =>
        sign > 0 ? Int128.Max(Supplies[node], 0) - Shipped[node] : Shipped[node] - Int128.Min(Supplies[node], 0);

    public void Clear(int nodesToCome, int arcsToCome)
    {
        Value = 0;
        foreach (Store<Int128> ofNodes in (ReadOnlySpan<Store<Int128>>)[Supplies, Shipped, Excesses])
        {
            ofNodes.Clear();
            ofNodes.Reserve(nodesToCome);
        }

        First.Clear();
        Rooms.Clear();
        Starts.Clear();
        Next.Clear();
        Rooms.Reserve(2 * arcsToCome);
        Starts.Reserve(2 * arcsToCome);
        Next.Reserve(2 * arcsToCome);
    }

    public void AddNode()
    {
        Supplies.Add(0);
        Shipped.Add(0);
        Excesses.Add(0);
        First.Add(None);
    }

    /// <summary>Adds an arc that is full with this flow.</summary>
    public void AddArc(int tail, int head, Int128 flow)
    {
        Rooms.Add(0);
        Rooms.Add(flow);
        Starts.Add(tail);
        Starts.Add(head);
        Next.Extend(2);
        Link(Starts.Length - 2);
        Link(Starts.Length - 1);
        if (flow != 0)
        {
            Excesses[tail] -= flow;
            Excesses[head] += flow;
        }
    }

    /// <summary>Has a half-arc without flow leave another node. Returns the entries that it passed.</summary>
    public int Move(int half, int start)
    {
        int passed = 0;
        ref int link = ref First[Starts[half]];
        for (; link != half; passed++)
        {
            link = ref Next[link];
        }

        link = Next[half];
        Starts[half] = start;
        Link(half);
        return passed;
    }

    public void Push(int half, Int128 amount)
    {
        Rooms[half] -= amount;
        Rooms[half ^ 1] += amount;
        Excesses[Starts[half]] -= amount;
        Excesses[EndOf(half)] += amount;
    }

    /// <summary>Has a node put so much more in.</summary>
    public void Ship(int node, Int128 amount)
    {
        Value -= Int128.Max(Shipped[node], 0);
        Shipped[node] += amount;
        Excesses[node] += amount;
        Value += Int128.Max(Shipped[node], 0);
    }

    private void Link(int half)
    {
        Next[half] = First[Starts[half]];
        First[Starts[half]] = half;
    }
}
