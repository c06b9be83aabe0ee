namespace Dnepsa.Cli;

/// <summary>Counts the threads that a run may use, and starts those that it can do without.</summary>
internal static class Threads
{
    private const int WatcherStack = 1 << 18;

    /// <summary>The cores that the process may use, or fewer if OMP_NUM_THREADS says so.</summary>
    public static int Available
    {
        get
        {
            // Its further numbers are for nested teams.
            string? first = Environment.GetEnvironmentVariable("OMP_NUM_THREADS")?.Split(',')[0];
            bool isSet = int.TryParse(first, out int most) && most > 0;
            return isSet ? Math.Min(most, Environment.ProcessorCount) : Environment.ProcessorCount;
        }
    }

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
