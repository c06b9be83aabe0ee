using CsCheck;
using Dnepsa.Networks;

namespace Dnepsa.Tests.Library;

/// <summary>Copied, saved and loaded networks.</summary>
[Parallelizable(ParallelScope.All)]
public class CopyProperties
{
    [Test]
    public void ACopyBehavesAsItsOriginalThroughARunOfEdits([Values] bool isSaved) =>
        Gen.Select(Sample.Tied, Gen.Int)
            .Holds(100, drawn =>
            {
                (Sample sample, int seed) = drawn;
                Network original = sample.ToNetwork();
                Edit(original, seed);
                Network copy = isSaved ? Network.Load(new MemoryStream(Saved(original))) : original.Clone();
                byte[] before = Saved(copy);
                List<string> expected = Edit(original, ~seed);
                Assert.That(Saved(copy), Is.EqualTo(before));
                Assert.That(Edit(copy, ~seed), Is.EqualTo(expected));
            });

    [Test]
    public void EveryDamagedByteAndEveryCutIsRefused()
    {
        byte[] whole = File.ReadAllBytes(Repository.Path("tests/format-1/network.dnepsa"));
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= (byte)(1 << (place % 8));
            Assert.That(Refusal(damaged), Does.Match("^stream: .*(damaged|version)"));
            Assert.That(Refusal(whole[..place]), Does.Match("cut short|not a saved network"));
        }

        Assert.That(Refusal([.. whole, 0]), Does.Contain("after its end"));
    }

    [Test]
    public void AWrongFileWithARightChecksumIsRefusedOrSolved()
    {
        byte[] whole = File.ReadAllBytes(Repository.Path("tests/format-1/network.dnepsa"));
        int refused = 0;
        for (int place = 0; place < whole.Length - sizeof(uint); place++)
        {
            byte[] forged = [.. whole];
            forged[place] ^= (byte)(place % 3 == 0 ? 0x80 : 1);
            uint checksum = ~SavedFormat.Extend(SavedFormat.FirstChecksum, forged.AsSpan(..^sizeof(uint)));
            BitConverter.TryWriteBytes(forged.AsSpan(^sizeof(uint)), checksum);
            try
            {
                Network network = Network.Load(new MemoryStream(forged));
                new Solver().Proven(network);
            }
            catch (Exception error) when (error is FormatException or ArgumentException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(whole.Length / 4, whole.Length - 50));
    }

    [Test]
    public void TheSampleOfFormatOneOpensWhole()
    {
        Network network = Network.Load(Repository.Path("tests/format-1/network.dnepsa"));
        Assert.That(Saved(network), Is.EqualTo(Saved(MakeSample())));
        Solution solution = new Solver().Proven(network);
        Assert.That((solution.GetFlowValue(), solution.Cost), Is.EqualTo(((Number)5, (Number)17.25m)));
        Assert.That((network.AddNode(), network.AddArc(0, 1, 0)), Is.EqualTo((3, 3)));
    }

    [Test]
    public void AFailedSaveLeavesTheFileAsItWas()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("dnepsa test ");
        string path = Path.Join(folder.FullName, "model.dnepsa");
        new Network(7).Save(path);
        Expect.Error<IOException>(() => Foundation.UserFile.Replace(path, stream =>
            {
                stream.WriteByte(1);
                throw new IOException("The disk is full.");
            }));
        Assert.That((Network.Load(path).NodeCount, folder.GetFiles().Length), Is.EqualTo((7, 1)));
        new Network(8).Save(path);
        Assert.That(Network.Load(path).NodeCount, Is.EqualTo(8));
        folder.Delete(recursive: true);
        Assert.That(Expect.Error<IOException>(() => new Network().Save(path)), Does.Contain("folder does not exist"));
    }

    // It has names, an undirected row, decimals, a quadratic cost, a closed arc, vacant numbers and terminals.
    internal static Network MakeSample()
    {
        const string Arcs = """
            from,to,cost,capacity,lower,directed,quadratic
            Zürich,Bern,1.5,4,,no,
            Bern,Genf,0.25,,1,yes,0.5
            Zürich,Genf,inf,7,,yes,
            Zürich,Basel,1,1,,yes,
            Zürich,Genf,2.25,1,,yes,
            """;
        Network network = NetworkTable.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(Arcs))).Network;
        network.RemoveNode(3);
        network.SetTerminals([0], [2]);
        return network;
    }

    private static byte[] Saved(Network network)
    {
        using MemoryStream stream = new();
        network.Save(stream);
        return stream.ToArray();
    }

    private static string Refusal(byte[] bytes) =>
        Expect.Error<FormatException>(() => Network.Load(new MemoryStream(bytes)));

    // Returns all that a caller sees on the way.
    private static List<string> Edit(Network network, int seed)
    {
        Random random = new(seed);
        List<string> seen = [];
        for (int step = 0; step < 25; step++)
        {
            try
            {
                seen.Add($"{EditOnce(network, random)} {new Solver().Solve(network)}");
            }
            catch (ArgumentException refusal)
            {
                seen.Add(refusal.Message);
            }
        }

        seen.AddRange(Enumerable.Range(0, network.ArcCount).Select(arc => $"{network.GetArc(arc)}"));
        seen.AddRange(Enumerable.Range(0, network.NodeCount).Select(node => $"{network.GetSupply(node)}"));
        return seen;
    }

    private static int EditOnce(Network network, Random random)
    {
        (int node, int other) = (random.Next(network.NodeCount), random.Next(network.NodeCount));
        int arc = random.Next(network.ArcCount);
        decimal number = random.Next(-2, 9) / (random.Next(4) == 0 ? 10m : 1m);
        int added = -1;
        Action[] edits =
        [
            () => added = network.AddNode(),
            () => added = network.AddArc(node, other, number),
            () => added = network.AddArc(other, node, 1, upper: 3),
            () => network.RemoveNode(node),
            () => network.RemoveArc(arc),
            () => network.SetSupply(node, number),
            () => network.SetCost(arc, number < 0 ? double.PositiveInfinity : (double)number),
            () => network.SetLower(arc, number),
            () => network.SetUpper(arc, number),
            () => network.SetQuadratic(arc, number > 6 ? number : 0),
            () => network.SetTerminals([node], [other]),
        ];
        edits[random.Next(edits.Length)]();
        return added;
    }
}
