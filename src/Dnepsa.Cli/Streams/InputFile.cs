using Dnepsa.Files.Formats;
using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>A file, or standard input for "-", whose reading Ctrl-C can stop even while a pipe is silent.</summary>
internal sealed class InputFile : ForwardStream
{
    private readonly Stream _stream;
    private byte[]? _piped;

    public InputFile(string path)
    {
        Interrupt.Token.ThrowIfCancellationRequested();
        Name = NameOf(path);
        _stream = path == "-" ? OpenStandardInput() : Open(path);
    }

    public string Name { get; }

    public override long KnownLength => _stream.CanSeek ? _stream.Length : 0;

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    public override int Read(Span<byte> buffer)
    {
        Interrupt.Token.ThrowIfCancellationRequested();
        if (_stream.CanSeek)
        {
            return _stream.Read(buffer);
        }

        byte[] piped = _piped ??= new byte[1 << 16];
        int wanted = Math.Min(buffer.Length, piped.Length);
        int read = Interrupt.Await(() => _stream.Read(piped, 0, wanted));
        piped.AsSpan(0, read).CopyTo(buffer);
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        _stream.Dispose();
        base.Dispose(disposing);
    }

    private static Stream OpenStandardInput()
    {
        if (!OperatingSystem.IsLinux())
        {
            return Console.OpenStandardInput();
        }

        return Descriptor.IsInherited(0)
            ? new Descriptor(0, NameOf("-"), owns: false)
            : throw new IOException("standard input: it is not open");
    }

    // Opening a pipe waits for its writer.
    private static Stream Open(string path) =>
        OperatingSystem.IsLinux() && Linux.Status(path) is { IsRegular: false }
            ? Interrupt.Await(() => UserFile.OpenRead(path))
            : UserFile.OpenRead(path);
}
