namespace SymTensorFast;

/// <summary>How stability selection draws its subsamples.</summary>
public sealed record StabilityOptions
{
    /// <summary>The number of refits. The default is 100.</summary>
    public int Subsamples { get; init; } = 100;

    /// <summary>A label a subject; each subsample has half of each label. The default is the class, for classes.</summary>
    public IReadOnlyList<int>? Strata { get; init; }

    /// <summary>A label a subject; subjects with the same label are drawn together.</summary>
    public IReadOnlyList<int>? Groups { get; init; }
}
