namespace SymTensorFast;

/// <summary>Held-out performance of the model and of its baselines, all on the same folds.</summary>
public sealed class EvaluationResult
{
    internal EvaluationResult(Performance model, Performance ridge, Performance covariatesOnly)
    {
        Model = model;
        Ridge = ridge;
        CovariatesOnly = covariatesOnly;
    }

    /// <summary>The model, tuned anew in each training fold.</summary>
    public Performance Model { get; }

    /// <summary>Ridge regression on every entry of the matrices, with unpenalised covariates, tuned in the same way.</summary>
    public Performance Ridge { get; }

    /// <summary>The lasso on edges; null if it was not asked for.</summary>
    public Performance? Lasso { get; internal init; }

    /// <summary>Connectome-based predictive modelling; null if it was not asked for.</summary>
    public Performance? Cpm { get; internal init; }

    /// <summary>The intercept and covariates alone. Confounds predict nothing.</summary>
    public Performance CovariatesOnly { get; }

    /// <summary>The model within each of <see cref="EvaluationOptions.Levels"/>, in rising order.</summary>
    public IReadOnlyList<LevelPerformance> ByLevel { get; internal init; } = [];

    /// <summary>
    /// The fold that held out each subject, one repeat after another, as in <see cref="Performance.Predictions"/>. The folds of
    /// each further repeat carry on the count.
    /// </summary>
    public IReadOnlyList<int> Folds { get; internal init; } = [];

    /// <summary>That the matrices add nothing to covariates and confounds; null without permutations.</summary>
    public double? PValue { get; internal init; }

    /// <summary>What the user should know although the evaluation went ahead, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>What each fold learnt.</summary>
    internal IReadOnlyList<Evaluation.FoldOutcome> Outcomes { get; init; } = [];

    /// <summary>The share of the covariates-only deviance that the model removes: the statistic of the test.</summary>
    internal double Gain { get; init; }

    /// <summary>The same for each permutation.</summary>
    internal IReadOnlyList<double> PermutedGains { get; init; } = [];
}
