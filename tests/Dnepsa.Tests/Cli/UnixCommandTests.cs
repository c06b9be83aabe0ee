using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Dnepsa.Tests.Cli;

/// <summary>The binary among links, descriptors, pipes, signals and limits.</summary>
[Platform("Linux", Reason = Expect.NeedsLinux)]
public class UnixCommandTests : InFolder
{
    private const string Second = "p asn 2 1\nn 1\na 1 2 7\n";

    // $d is the binary, p.min costs 7, stuck.min is infeasible, and link leads to real/sub. $plain takes
    // away root's right to write to any file.
    private const string Scene = """
        d=$1; problem() { printf 'p min 2 1\nn 1 1\nn 2 -1\na 1 2 0 1 %s\n' "$1"; }
        problem 7 >p.min; printf 'p min 2 0\nn 1 1\nn 2 -1\n' >stuck.min; mkdir -p real/sub; ln -s real/sub link
        plain=; [ "$(id -u)" != 0 ] || plain='setpriv --bounding-set -dac_override'
        slow() { "$d" generate zadeh --size 50 -o slow.min; }

        """;

    [TestCase("problem 1 >real/p.min; $d solve link/../p.min -q", "s 1")]
    [TestCase("echo mine >o; ln -s ../o real/sub/new; $d solve p.min -q -o link/new; cat o real/o", "mine s 7")]
    [TestCase("cp p.min real/sub; $d solve real/sub/p.min -o link/p.min || echo refused", "refused")]
    [TestCase(
        "ln p.min hard; $d solve p.min -o hard || $d solve - -o hard <p.min || $d solve p.min >>hard || echo refused",
        "refused"
    )]
    [TestCase("$d solve p.min -o real/sub/a --dot link/a || $d solve p.min --dot b >b || echo refused", "refused")]
    [TestCase(
        "echo 0 >log; $d solve p.min -q -o /dev/fd/5 5>>log; $d solve p.min -q -o /dev/stderr 2>>log; cat log",
        "0 s 7 s 7"
    )]
    [TestCase("echo 0 >log; ln -s /proc/self/fd/1 out; $d solve p.min -q -o out >>log; cat log", "0 s 7")]
    [TestCase("$d solve p.min -o /dev/fd/4 4>&- || $d solve p.min >&- || echo refused", "refused")]
    [TestCase("ln -s a b; ln -s b a; $d solve p.min -o a || $d solve /dev/zero || echo refused", "refused")]
    [TestCase(
        @"n=$(printf 'd\351'); mkdir $n; cd $n; cp ../p.min $n; $d solve $n -q -o $n.sol; cat $n.sol; $d solve $n --json | cut -c-18; cd ..; rm -r $n",
        @"s 7 {""file"":""d\uFFFD"","
    )]
    [TestCase("flock p.min $d solve p.min -q", "s 7")]
    [TestCase(
        "(gzip <p.min; head -c 70000 /dev/zero) | $d solve - -q; (gzip <p.min | head -c 30; head -c 512 /dev/zero) | $d solve - || echo cut",
        "s 7 cut"
    )]
    [TestCase(
        "$d solve p.min stuck.min p.min -q -o all 2>/dev/full || $d solve stuck.min -q -o one 2>&- || grep -hc '^s ' all one",
        "3 1"
    )]
    [TestCase("$d solve p.min -q -o kept --dot /dev/full || cat kept", "s 7")]
    [TestCase(
        "(problem 1; echo p min 250000000 0; problem 3) >3.min; ulimit -v 1500000; $d solve 3.min -q | grep ^s",
        "s 1 s 0 s 3"
    )]
    [TestCase(
        "$d generate sparse --size 32768 -o l.min; ulimit -v 600000; $d solve l.min l.min l.min l.min -j 4 -q | grep -c ^s",
        "4"
    )]
    [TestCase(
        "echo x >o; chmod 640 o; mkfifo in; $d solve p.min in -o o & exec 3>in; for f in /proc/$!/fd/*; do case $(readlink $f) in *deleted*|*.dnepsa-*) stat -Lc %a $f;; esac; done; cat p.min >&3; exec 3>&-; wait; stat -c %a o",
        "600 640"
    )]
    [TestCase("slow; $d solve p.min slow.min -q --algorithm dnsa | head -n 2", "c p.min s 7")]
    [TestCase("$d generate grid | head -c 1", "c")]
    [TestCase("echo x >o; ln o twin; $d solve p.min -q -o o; cat twin", "s 7")]
    [TestCase("echo mine >o; chmod 444 o; $plain $d solve p.min -o o || cat o", "mine")]
    [TestCase("echo x >real/o; chmod 555 real; $plain $d solve p.min -q -o real/o; chmod 755 real; cat real/o", "s 7")]
    [TestCase("umask 027; $d solve p.min -o o; stat -c %a o", "640")]
    [TestCase("printf '1 1 10 2 2 20 1 10 100 0 0 0 100 1 100 0 x' | $d generate - | grep -c ^p", "1")]
    public void FilesAreTheKernels(string script, string words) =>
        Assert.That(
            string.Join(' ', Shell(Scene + script, Repository.Binary).Checked().Output.Lines()),
            Is.EqualTo(words)
        );

    [Test]
    public void ASignalEndsTheRunAndLeavesNoTemporaryFile(
        [Values("TERM", "HUP")] string signal,
        [Values(
            "pipe -o o",
            "p.min -o pipe",
            "p.min slow.min --algorithm dnsa -o o",
            "p.min big.min big.min --dot o 1<>pipe"
        )]
            string arguments
    )
    {
        string start =
            "slow; printf 'p min 2 2000\\n' >big.min; yes 'a 1 2 1e30 1e30 1' | head -n 1000 >>big.min; yes 'a 2 1 0 -1 1' | head -n 1000 >>big.min; mkfifo pipe";
        Ran ran = Shell(
            $"{Scene}{start}; timeout --preserve-status -s {signal} -k 30 1 env --default-signal $d solve {arguments}",
            Repository.Binary
        );
        Assert.That((ran.Code, Directory.GetFiles(Folder, ".dnepsa-*").Length), Is.EqualTo((4, 0)), ran.Errors);
    }

    [TestCase("setfacl -m u:1234:rw,g::- o")]
    [TestCase("setfacl -d -m u:1234:r .")]
    public void TheOutputKeepsItsAccessList(string setUp)
    {
        Expect.Installed("setfacl");
        string script = $"touch o; {setUp}; getfacl o >before; $d solve p.min -q -o o; getfacl o | cmp - before; cat o";
        Assert.That(Shell(Scene + script, Repository.Binary).Checked().Output, Is.EqualTo("s 7\n"));
    }

    [Test]
    public void NoOtherSignalLeavesATemporaryFile([Values("USR1", "ALRM", "XCPU", "ABRT", "RTMAX")] string signal)
    {
        string script =
            $"ulimit -c 0; mkfifo real/in; $d solve p.min real/in -o real/sub/o & exec 3>real/in; kill -s {signal} $!; wait $! || ls -A real/sub";
        Assert.That(Shell(Scene + script, Repository.Binary).Checked().Output, Is.Empty);
    }

    [Test]
    public void StandardInputNeedNotBlock()
    {
        // dd sets the flag on the pipe that it shares with the binary.
        const string Script = "(sleep 0.3; cat p.min) | (dd iflag=nonblock count=0 status=none; $d solve - -q)";
        Assert.That(Shell(Scene + Script, Repository.Binary).Checked().Output, Is.EqualTo("s 7\n"));
    }

    [Test]
    public void EverySharedInstanceGivesItsOptimum()
    {
        string[][] rows = [.. File.ReadLines(Expect.Shared("optima.tsv")).Skip(1).Select(line => line.Split('\t'))];
        IEnumerable<JsonNode> answers = Dnepsa([
            "solve",
            "--json",
            "--quiet",
            "--jobs",
            "2",
            .. rows.Select(row => Expect.Shared(row[0])),
        ])
            .Output.Lines()
            .Select(line => JsonNode.Parse(line)!);
        Assert.That(
            answers.Select(answer => $"{answer["cost"] ?? answer["status"]}"),
            Is.EqualTo(rows.Select(row => row[1]))
        );
    }

    [Test]
    public void TheOutputFileIsWholeOrUntouched()
    {
        Save("out.sol", "earlier");
        Assert.That(Dnepsa("solve", Depots, "--pivot-limit", "1", "-o", "out.sol").Code, Is.EqualTo(4));
        Assert.That(Pipe("p min 2 1\n", "solve", "-", "--json", "-o", "out.sol").Code, Is.EqualTo(1));
        Assert.That(Dnepsa("solve", "out.sol", "-o", "./out.sol").Errors, Does.Contain("overwrite an input"));
        Assert.That(Load("out.sol"), Is.EqualTo("earlier"));
        File.CreateSymbolicLink(Path.Join(Folder, "link"), "out.sol");
        Dnepsa("solve", Depots, "-o", "link").Checked();
        Assert.That(Load("out.sol"), Is.EqualTo(Dnepsa("solve", Depots).Output));
        Assert.That(Directory.GetFileSystemEntries(Folder), Has.Length.EqualTo(2));
        Assert.That(
            Shell("mkfifo pipe; \"$1\" solve \"$2\" -q -o pipe & cat pipe; test -p pipe", Repository.Binary, Depots)
                .Checked()
                .Output,
            Is.EqualTo("s 128\n")
        );
    }

    [Test]
    public void ManyFilesGiveALineEachInOrderWhateverFails([Values("1", "4")] string jobs)
    {
        const string OddName = "we\"ird\n,name.min";
        string[] files =
        [
            Depots,
            Save(OddName, Second + "p min 2 1\na 1 9 0 1 1\n" + Second),
            "absent.min",
            Case("unbounded"),
            .. Enumerable.Repeat(Depots, 30),
        ];
        Ran ran = Dnepsa(["solve", "--json", "--jobs", jobs, .. files]);
        Assert.That(
            ran.Output.Lines()
                .Select(line => JsonNode.Parse(line)!)
                .Select(answer => $"{answer["file"]} {answer["problem"]} {answer["cost"] ?? answer["status"]}"),
            Is.EqualTo(
                (string[])
                    [
                        $"{Depots} 1 128",
                        $"{OddName} 1 7",
                        $"{OddName} 2 error",
                        $"{OddName} 3 7",
                        "absent.min 1 error",
                        $"{files[3]} 1 unbounded",
                        .. files[4..].Select(file => $"{file} 1 128"),
                    ]
            )
        );
        Assert.That(ran.Code, Is.EqualTo(1));
        Assert.That(Dnepsa(["solve", "--jobs", jobs, .. files]).Output.Lines(), Is.All.Match("^[csfy] "));
    }

    [Test]
    public void CtrlCIsExitCodeFour([Values] bool whileReading)
    {
        // Once the first answer is out, the program is waiting for more input, or on a problem that would take years.
        // A test run in the background would pass on an ignored SIGINT, which env resets.
        using Process process = Repository.Start(
            "env",
            ["--default-signal=INT", Repository.Binary, "solve", "-", "--json", "--quiet", "--algorithm", "dnsa"],
            Folder
        );
        process.StandardInput.Write(
            Second + (whileReading ? "p min 2 1\n" : Dnepsa("generate", "zadeh", "--size", "50").Output + Second)
        );
        process.StandardInput.Flush();
        Assert.That(process.StandardOutput.ReadLine(), Does.Contain("\"cost\":7"));
        Shell("kill -INT $1", $"{process.Id}").Checked();
        Ran ran = Repository.Finish(process, input: null);
        Assert.That(ran.Code, Is.EqualTo(4));
        Assert.That(
            ran.Output.Lines(),
            Is.Not.Empty.And.All.Contain("\"status\":\"limit\"").And.All.Contain("\"stopped_by\":\"interrupt\"")
        );
    }

    [Test]
    public void LackOfMemoryIsAnErrorUnderUlimit()
    {
        Dnepsa("generate", "sparse", "--size", "32768", "-o", "large.min").Checked();
        Ran Solve(int megabytes) =>
            Shell(
                $"ulimit -v {megabytes}000; exec \"$1\" solve large.min --algorithm textbook --pivot-limit 1",
                Repository.Binary
            );
        foreach (int megabytes in (int[])[350, 390, 450])
        {
            Ran ran = Solve(megabytes);
            Assert.That(
                (ran.Code, ran.Errors),
                Is.EqualTo((1, "dnepsa: large.min: There is not enough memory for this problem.\n")),
                $"{megabytes} MB"
            );
        }

        Assert.That(Solve(3000).Code, Is.EqualTo(4));
    }

    [Test]
    public void ProgressShowsOnlyOnATerminal()
    {
        Expect.Installed("script");
        Dnepsa("generate", "zadeh", "--size", "50", "-o", "slow.min").Checked();
        const string Solve = "solve slow.min --algorithm dnsa --time-limit 1";
        Assert.That(
            Run("script", "-qc", $"'{Repository.Binary}' {Solve}", "/dev/null").Output,
            Does.Match(@"\rslow\.min: .* pivots")
        );
        Assert.That(Dnepsa(Solve.Split()).Errors, Does.Match(@"^dnepsa: Stopped at the time limit .*\n$"));
    }
}
