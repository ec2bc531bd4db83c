namespace SymTensorFast;

/// <summary>How far models of disjoint halves agree. Two whole cohorts of this size would agree more.</summary>
public sealed class AgreementResult
{
    internal AgreementResult()
    {
    }

    /// <summary>The pairs of halves that could be fitted, over which the figures are averaged.</summary>
    public int Pairs { get; internal init; }

    /// <summary>
    /// Cohen's kappa of the edges that the halves chose: 1 for the same edges, and 0 for as many as chance would share.
    /// It is 0 too where a model is empty or has every edge.
    /// </summary>
    public double Edges { get; internal init; }

    /// <summary>
    /// The correlation of the halves' <see cref="Agreement.Pattern"/> off the diagonal; 0 where a model is empty.
    /// </summary>
    public double Pattern { get; internal init; }

    /// <summary>For each region, the share of the halves that have it in a sub-network.</summary>
    public IReadOnlyList<double> RegionFrequencies { get; internal init; } = [];

    /// <summary>What the user should know although the refits went ahead, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
