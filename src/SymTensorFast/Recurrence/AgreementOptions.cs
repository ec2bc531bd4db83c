namespace SymTensorFast;

/// <summary>How <see cref="Agreement.Measure"/> splits the subjects. The fit's seed decides the splits.</summary>
public sealed record AgreementOptions
{
    internal const int MostPairs = 10_000;

    /// <summary>How many times the subjects are split in two; each costs two fits. The default is 5.</summary>
    public int Pairs { get; init; } = 5;

    /// <summary>A label a subject; each half has half of each label. The default is the class, for classes.</summary>
    public IReadOnlyList<int>? Strata { get; init; }

    /// <summary>A label a subject; subjects with the same label stay in one half.</summary>
    public IReadOnlyList<int>? Groups { get; init; }
}
