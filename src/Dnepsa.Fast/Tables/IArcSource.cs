namespace Dnepsa.Tables;

/// <summary>A table that gives a network its arcs.</summary>
internal interface IArcSource
{
    Sheet Sheet { get; }

    /// <summary>The decimal mark, if it was given or the numbers show one.</summary>
    char? Mark { get; }

    void Read();
}
