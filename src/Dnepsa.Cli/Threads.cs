namespace Dnepsa.Cli;

/// <summary>Starts the threads that a run can do without, if the machine has none to give.</summary>
internal static class Threads
{
    private const int WatcherStack = 1 << 18;

    public static bool TryStart(Thread thread)
    {
        try
        {
            thread.Start();
            return true;
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            return false;
        }
    }

    /// <summary>Runs <paramref name="watch"/> on a small thread that does not keep the process alive.</summary>
    public static void TryWatch(ThreadStart watch) =>
        _ = TryStart(new Thread(watch, WatcherStack) { IsBackground = true });
}
