namespace Dnepsa.Textbook;

internal static class TextbookAlgorithms
{
    /// <summary>Whether <see cref="TextbookEngine"/> runs it, and not the fast engine.</summary>
    public static bool IsTextbook(this Algorithm algorithm) => algorithm is Algorithm.Textbook or Algorithm.Dnsa;
}
