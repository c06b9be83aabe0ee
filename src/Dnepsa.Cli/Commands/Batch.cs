using System.Runtime.ExceptionServices;
using Dnepsa.Cli.Output;
using Dnepsa.Files.Formats;

namespace Dnepsa.Cli.Commands;

/// <summary>
/// Solves every problem of some files on several threads, and prints the outcomes in the order of the input. A problem
/// that fails is reported in its place, and the rest go on.
/// </summary>
internal sealed class Batch(string[] files, SolveJob job, OutputFile output)
{
    private readonly object _gate = new();

    // The problems not yet printed, in order, and those of them that no thread has taken.
    private readonly LinkedList<Slot> _unprinted = [];
    private readonly PriorityQueue<LinkedListNode<Slot>, int> _waiting = new();
    private int _reading;
    private int _exitCode;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Whether some problem was found optimal, infeasible or unbounded.</summary>
    public bool HasAnswer { get; private set; }

    public int Run(int jobs)
    {
        for (int file = 0; file < files.Length; file++)
        {
            _waiting.Enqueue(_unprinted.AddLast(new Slot(file, 1, null)), file);
        }

        // Fewer threads give the same answers.
        Thread[] helpers =
        [
            .. Enumerable.Range(1, Math.Min(jobs, 256) - 1).Select(_ => new Thread(Work)).TakeWhile(Threads.TryStart),
        ];
        Work();
        Array.ForEach(helpers, helper => helper.Join());
        _failure?.Throw();
        return _exitCode;
    }

    private void Work()
    {
        Network network = new();
        Solver solver = new();
        try
        {
            while (Take() is { } node)
            {
                network.Free();
                Print(node, Solve(node, network, solver));
            }
        }
        catch (Exception error)
        {
            // The output itself has failed, so there is no use in going on.
            lock (_gate)
            {
                _failure ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private LinkedListNode<Slot>? Take()
    {
        lock (_gate)
        {
            // A file that is being read may yet turn out to hold another problem.
            while (_waiting.Count == 0 && _reading > 0 && _failure is null)
            {
                Monitor.Wait(_gate);
            }

            _reading += _waiting.Count > 0 ? 1 : 0;
            return _waiting.Count > 0 && _failure is null ? _waiting.Dequeue() : null;
        }
    }

    private Outcome? Solve(LinkedListNode<Slot> node, Network network, Solver solver)
    {
        Outcome outcome = new(files[node.Value.File], node.Value.Problem, files.Length > 1 || node.Value.Problem > 1);
        try
        {
            return Read(node, network, out bool hasMore, out NetworkTable? table)
                ? job.Solve(
                    outcome with
                    {
                        IsOneOfMany = outcome.IsOneOfMany || hasMore,
                        Table = table,
                    },
                    network,
                    solver
                )
                : null;
        }
        catch (OperationCanceledException)
        {
            return outcome;
        }
        catch (Exception error)
        {
            string message = Messages.Describe(error);
            bool namesFile =
                error is DimacsException
                || (error is FormatException && job.Reader.IsTable(outcome.File))
                || message.StartsWith($"{outcome.File}: ", StringComparison.Ordinal);
            solver.Free();
            return outcome with { Error = namesFile ? message : $"{outcome.Label}: {message}" };
        }
    }

    // Hands the rest of the file on to whichever thread is free, before this one starts to solve.
    private bool Read(LinkedListNode<Slot> node, Network network, out bool hasMore, out NetworkTable? table)
    {
        Source? source = node.Value.Source;
        hasMore = false;
        table = null;
        try
        {
            if (job.Reader.IsTable(files[node.Value.File]))
            {
                table = job.Reader.ReadTable(files[node.Value.File], network);
                return true;
            }

            if (ProblemReader.IsSaved(files[node.Value.File]))
            {
                ProblemReader.ReadSaved(files[node.Value.File], network);
                return true;
            }

            source ??= new Source(new InputFile(files[node.Value.File]), job.Reader);
            bool found = source.Reader.TryRead(network);
            hasMore = source.Reader.HasMore;
            return found;
        }
        catch (Exception error) when (error is DimacsException or OutOfMemoryException && source is not null)
        {
            hasMore = true;
            throw;
        }
        finally
        {
            lock (_gate)
            {
                if (hasMore)
                {
                    _waiting.Enqueue(
                        _unprinted.AddAfter(node, new Slot(node.Value.File, node.Value.Problem + 1, source)),
                        node.Value.File
                    );
                }
                else
                {
                    source?.Dispose();
                }

                _reading--;
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Print(LinkedListNode<Slot> node, Outcome? outcome)
    {
        // Only the first unprinted problem may write. Another's answer is held in memory if it fits, and else waits its
        // turn.
        ReadOnlyMemory<byte> held = default;
        if (
            outcome is not null
            && (IsNext(node, wait: false) || (!TryHold(outcome, out held) && IsNext(node, wait: true)))
        )
        {
            job.Write(outcome, output.Stream);
        }

        lock (_gate)
        {
            node.Value.Text = held;
            _exitCode = ExitCode.Worse(_exitCode, outcome?.ExitCode ?? ExitCode.Optimal);
            HasAnswer |= outcome?.ExitCode is ExitCode.Optimal or ExitCode.Infeasible or ExitCode.Unbounded;
            for (; _unprinted.First?.Value.Text is { } text; _unprinted.RemoveFirst())
            {
                output.Stream.Write(text.Span);
            }

            Monitor.PulseAll(_gate);
        }
    }

    private bool IsNext(LinkedListNode<Slot> node, bool wait)
    {
        lock (_gate)
        {
            while (wait && _unprinted.First != node && _failure is null)
            {
                Monitor.Wait(_gate);
            }

            return _unprinted.First == node;
        }
    }

    private bool TryHold(Outcome outcome, out ReadOnlyMemory<byte> text)
    {
        try
        {
            using MemoryStream memory = new();
            job.Write(outcome, memory);
            text = memory.GetBuffer().AsMemory(0, (int)memory.Length);
            return true;
        }
        catch (Exception error) when (error is OutOfMemoryException or IOException)
        {
            text = default;
            return false;
        }
    }

    private sealed record Slot(int File, int Problem, Source? Source)
    {
        public ReadOnlyMemory<byte>? Text { get; set; }
    }

    private sealed class Source(InputFile file, ProblemReader problems) : IDisposable
    {
        public DimacsReader Reader { get; } = problems.OpenDimacs(file);

        public void Dispose()
        {
            Reader.Dispose();
            file.Dispose();
        }
    }
}
