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
    /// How many permutations the p-value rests on; each costs a whole evaluation. The default, 0, gives no p-value.
    /// </summary>
    public int Permutations { get; init; }
}
