using System.IO.MemoryMappedFiles;
using Dnepsa.Cli.Counters;

namespace Dnepsa.Tests.Cli;

public class PerfCountersTests
{
    [Test]
    [Platform("Linux", Reason = Expect.NeedsLinux)]
    public void TheSoftwareCountersSeeWhatTheThreadDoes()
    {
        const int Pages = 200;
        using PerfCounters counters = new();
        using var memory = MemoryMappedFile.CreateNew(null, (long)Pages * Environment.SystemPageSize);
        using MemoryMappedViewAccessor view = memory.CreateViewAccessor();
        Dictionary<string, CounterReading> first = Touch(),
            second = Touch();
        if (first["page_faults"].Fault is { } fault)
        {
            Assert.Ignore(fault);
        }

        Assert.That(first["page_faults"].Count, Is.GreaterThanOrEqualTo(Pages));
        Assert.That(second["page_faults"].Count, Is.LessThan(Pages));
        Assert.That(first["task_clock_ns"].Count, Is.Positive);
        Assert.That(first.Values.Select(reading => reading.Count is null != reading.Fault is null), Is.All.True);

        Dictionary<string, CounterReading> Touch() =>
            counters
                .Measure(() =>
                    Array.ForEach([.. Enumerable.Range(0, Pages)], page =>
                        view.Write((long)page * Environment.SystemPageSize, 1)
                    )
                )
                .ToDictionary(reading => reading.Name);
    }

    [Test]
    [Platform("Linux", Reason = Expect.NeedsLinux)]
    public void AThreadThatTheWorkStartsIsCounted()
    {
        const int Pages = 2000;
        using var memory = MemoryMappedFile.CreateNew(null, (long)Pages * Environment.SystemPageSize);
        using MemoryMappedViewAccessor view = memory.CreateViewAccessor();
        Thread helper = new(() =>
        {
            for (long page = 0; page < Pages; page++)
            {
                view.Write(page * Environment.SystemPageSize, 1);
            }
        });
        CounterReading faults = CounterReading
            .Measure(() =>
            {
                helper.Start();
                helper.Join();
            })
            .Single(reading => reading.Name == "page_faults");
        Assume.That(faults.Fault, Is.Null);
        Assert.That(faults.Count, Is.GreaterThanOrEqualTo(Pages));
    }

    [Test]
    public void ACounterThatRanPartOfTheTimeIsScaledUp()
    {
        Assert.That(PerfCounters.Scale(new(10, 100, 100), new(40, 500, 200)), Is.EqualTo(120));
        Assert.That(PerfCounters.Scale(new(10, 100, 100), new(10, 500, 100)), Is.Null);
    }

    [Test]
    public void BothKindsOfCoreAreCounted()
    {
        DirectoryInfo devices = Directory.CreateTempSubdirectory();
        foreach ((string unit, string type) in new[] { ("cpu_core", "4\n"), ("software", "1\n"), ("cpu_atom", "10\n") })
        {
            Assert.That(PerfCounters.KindsOfCore(devices.FullName), Is.EqualTo((ulong[])[0]));
            File.WriteAllText(Path.Join(devices.CreateSubdirectory(unit).FullName, "type"), type);
            File.WriteAllText(Path.Join(devices.FullName, unit, unit == "software" ? "events" : "cpus"), "0-7");
        }

        Assert.That(PerfCounters.KindsOfCore(devices.FullName), Is.EqualTo((ulong[])[4, 10]));
        devices.Delete(recursive: true);
        Assert.That(
            PerfCounters.Scale(default, PerfCounters.Combine([new(900, 100, 30), new(700, 100, 70)])),
            Is.EqualTo(1600)
        );
    }
}
