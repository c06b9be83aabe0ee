using System.Numerics;
using System.Runtime.InteropServices;

namespace Dnepsa.Networks;

/// <summary>What the writer and the reader of saved networks agree on. docs/formats.md has the layout.</summary>
internal static class SavedFormat
{
    public const int Version = 1;

    /// <summary>The checksum of nothing, before its bits are inverted.</summary>
    public const uint FirstChecksum = uint.MaxValue;

    /// <summary>Stands for the count of a list that a network lacks.</summary>
    public const int Absent = -1;

    public static ReadOnlySpan<byte> Signature => "dnepsa network\r\n"u8;

    /// <summary>Takes more bytes into a CRC-32C.</summary>
    public static uint Extend(uint checksum, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<byte, ulong>(bytes);
        foreach (ulong word in words)
        {
            checksum = BitOperations.Crc32C(checksum, word);
        }

        foreach (byte last in bytes[(words.Length * sizeof(ulong))..])
        {
            checksum = BitOperations.Crc32C(checksum, last);
        }

        return checksum;
    }
}
