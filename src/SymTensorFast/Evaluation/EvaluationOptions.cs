namespace SymTensorFast;

/// <summary>The settings of nested cross-validation.</summary>
public sealed record EvaluationOptions
{
    /// <summary>
    /// The procedure to evaluate, which runs inside each training fold. Its groups, strata, seed and thread limit apply to the
    /// outer folds too. Where a training fold has fewer groups than its folds, it uses one fold a group.
    /// </summary>
    public CrossValidationOptions Tuning { get; init; } = new();

    /// <summary>The number of outer folds. The default is 5.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>How many times the outer folds are drawn anew. The default is 1.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>
    /// A label a subject, in place of <see cref="Folds"/>: each label, such as a site, is held out in turn, in rising order.
    /// A group must lie within one.
    /// </summary>
    public IReadOnlyList<int>? FoldLabels { get; init; }

    /// <summary>A label a subject, for <see cref="EvaluationResult.ByLevel"/>; negative for a subject that has none.</summary>
    public IReadOnlyList<int>? Levels { get; init; }

    /// <summary>The rivals to score; both by default. They are not refitted to permutations.</summary>
    public Baselines Baselines { get; init; } = Baselines.Lasso | Baselines.Cpm;

    /// <summary>
    /// How many permutations the p-value rests on; each costs a whole evaluation. The default, 0, gives no p-value.
    /// </summary>
    public int Permutations { get; init; }
}
