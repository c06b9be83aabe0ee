using System.Text;

namespace Dnepsa.Cli;

/// <summary>Standard error: messages, and on a terminal a line of progress that they overwrite.</summary>
internal static class Messages
{
    private static readonly Lock Gate = new();
    private static readonly Stream Errors = OpenErrors();

    private static int _progressLength;

    public static bool ShowsProgress => !Console.IsErrorRedirected;

    /// <summary>The message for an error that is the input's fault, the machine's or ours.</summary>
    public static string Describe(Exception error) =>
        error switch
        {
            OutOfMemoryException => "There is not enough memory for this problem.",
            FormatException or IOException or UnauthorizedAccessException or ArgumentException or ArithmeticException =>
                error.Message,
            TypeInitializationException { InnerException: { } cause } => Describe(cause),
            _ => $"Internal error: {error.GetType().Name}: {error.Message}",
        };

    /// <summary>Keeps a file's name from breaking a line or steering a terminal.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? '?' : character));

    public static void Say(string message) => Print($"dnepsa: {OneLine(message)}\n");

    /// <summary>Says how a file was read, if that was not the usual way.</summary>
    public static void Remark(string file, Network network)
    {
        if (network.Remark is { } remark)
        {
            Say($"{file}: {remark}");
        }
    }

    public static void Print(string text)
    {
        lock (Gate)
        {
            ClearProgress();
            Write(text);
        }
    }

    public static void ShowProgress(string text)
    {
        if (!ShowsProgress)
        {
            return;
        }

        lock (Gate)
        {
            text = OneLine(text.Length > 79 ? text[^79..] : text);
            Write($"\r{text.PadRight(_progressLength)}");
            _progressLength = Math.Max(_progressLength, text.Length);
        }
    }

    public static void ClearProgress()
    {
        lock (Gate)
        {
            if (_progressLength > 0)
            {
                Write($"\r{new string(' ', _progressLength)}\r");
                _progressLength = 0;
            }
        }
    }

    // A message that cannot be written must not cost an answer.
    private static void Write(string text)
    {
        try
        {
            Errors.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException) { }
    }

    private static Stream OpenErrors()
    {
        if (!OperatingSystem.IsLinux())
        {
            return Console.OpenStandardError();
        }

        return Descriptor.IsInherited(2) ? new Descriptor(2, "standard error", owns: false) : Stream.Null;
    }
}
