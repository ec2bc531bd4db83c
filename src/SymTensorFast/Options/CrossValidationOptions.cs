using SymTensorFast.Problems;

namespace SymTensorFast;

/// <summary>What cross-validation chooses among, and how it splits the subjects.</summary>
public sealed record CrossValidationOptions : RegressionOptions
{
    private static readonly double[] UsualShrinkages = [0, 0.03, 0.3];
    /// <summary>Ranks to choose among. The default is <see cref="RegressionOptions.Rank"/> alone.</summary>
    public IReadOnlyList<int>? Ranks { get; init; }

    /// <summary>
    /// Penalties to choose among, all of which are tried. The default is a path chosen from the data, or 0 with a size.
    /// </summary>
    public IReadOnlyList<double>? Penalties { get; init; }

    /// <summary>Shrinkages to choose among. The default is 0, 0.03 and 0.3, or a search with a size.</summary>
    public IReadOnlyList<double> Shrinkages { get; init; } = [.. UsualShrinkages];

    /// <summary>Limits on the regions in a component, to choose among. The default is no limit.</summary>
    public IReadOnlyList<int>? Sizes { get; init; }

    /// <summary>
    /// In place of <see cref="Sizes"/>, whether the components share a budget of regions: the least whose error is within one
    /// paired standard error of the best.
    /// </summary>
    public bool AutoSize { get; init; }

    /// <summary>What settings are judged by. The default is cross-validation.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>The number of folds, from 2 to the number of subjects or groups. The default is 5.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>How many times the subjects are split anew. The default is 1.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>A label a subject; each label is spread evenly over the folds. The default is the class, for classes.</summary>
    public IReadOnlyList<int>? Strata { get; init; }

    /// <summary>A label a subject; subjects with the same label stay in one fold.</summary>
    public IReadOnlyList<int>? Groups { get; init; }

    /// <summary>
    /// Whether to go on from the ranks and shrinkages given to others, for as long as the held-out error improves. On real data
    /// that often ends at full rank with no L1 penalty, which is ridge regression.
    /// </summary>
    public bool AutoRank { get; init; }

    /// <summary>Whether to choose the sparsest model whose held-out error is within one standard error of the least.</summary>
    public bool OneStandardError { get; init; }

    internal int[] RanksToTry => [.. (TuckerRanks is null ? Ranks ?? [Rank] : [FixedRank]).Distinct().Order()];

    internal bool HasSize => AutoSize || Sizes is not null;

    internal bool HasUsualShrinkages => Shrinkages.SequenceEqual(UsualShrinkages);

    /// <summary>Whether a search among sizes also scores ridge regression on its folds.</summary>
    internal bool ScoresRidge { get; init; }

    /// <summary>The one fit that these options leave to choose, if so.</summary>
    internal FitOptions? OnlyFit =>
        this is { AutoRank: false, AutoSize: false, Transform: not Transform.Auto, Sizes: null or [_] }
        && (RanksToTry, Penalties ?? (HasSize ? [0] : []), Shrinkages) is ([int rank], [double penalty], [double shrinkage])
            ? ForOneFit(rank, penalty, shrinkage) with { Size = Sizes?[0] }
            : null;

    /// <summary>For each repeat, the fold of each subject, in place of drawn ones. None of the folds may be empty.</summary>
    internal int[][]? GivenFolds { get; init; }

    /// <summary>
    /// Models share passes over panels of at least so many cache lines. Fewer, under 32 MB, stay in the cache, where a team saves
    /// less than its fibers cost.
    /// </summary>
    internal long LeastSharedLines { get; init; } = 500_000;

    /// <summary>Where other outcomes of the same subjects keep their panels, if any do.</summary>
    internal PanelShelf? Shelf { get; init; }
}
