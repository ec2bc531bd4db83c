using SymTensorFast.IO;

namespace SymTensorFast.Reporting;

/// <summary>All that the files, the page and the printed account of a fit are made from.</summary>
/// <param name="Cohort">The subjects.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Fit">The fit to all subjects.</param>
/// <param name="Selection">Null if there was nothing to choose.</param>
internal sealed record Findings(
    Cohort Cohort, CrossValidationOptions Options, FitResult<RegressionModel> Fit,
    CrossValidationResult<RegressionModel>? Selection)
{
    public EvaluationResult? Evaluation { get; init; }

    public StabilityResult? Stability { get; init; }

    /// <summary>The command line's words.</summary>
    public string[] Arguments { get; init; } = [];

    public RegressionModel Model => Fit.Model;

    public ResponseCoding Response => Cohort.Coding.Response!;

    public int Rank => Selection?.Rank ?? Options.FixedRank;

    public IReadOnlyList<string> RegionNames => Cohort.Report.RegionNames;

    /// <summary>One full array an output.</summary>
    public double[][] Coefficients { get; } = [.. Fit.Model.LinearParts.Select(part => part.ToCoefficients())];

    public Edge[] Edges { get; } = Edge.Of(Fit.Model);

    public Network[] Networks { get; } = Network.Of(Fit.Model);

    /// <summary>The output with the largest coefficients, which the figures show.</summary>
    public int LeadingOutput => Enumerable.Range(0, Model.Outputs).MaxBy(k => Coefficients[k].Sum(value => value * value));

    /// <summary>What a figure of that output adds to its caption.</summary>
    public string OutputNote => Model.Outputs > 1 ? $" They are for '{Response.OutputNames[LeadingOutput]}'." : "";

    public bool IsEmpty => Networks is [];

    public bool HasClasses => Response.Levels is not null;

    /// <summary>What cross-validation minimises.</summary>
    public string ErrorName => Model.Family == Family.Gaussian ? "mean squared error" : "mean deviance";

    /// <summary>Held-out where there is an evaluation, one repeat after another; on the scale that was fitted.</summary>
    public IReadOnlyList<double> Predicted => field ??= Evaluation?.Model.Predictions ?? PredictTrainingSubjects();

    public IReadOnlyList<string> Warnings =>
        [.. Cohort.Report.Warnings.Concat(Fit.Warnings)
            .Concat(Evaluation?.Warnings ?? []).Concat(Stability?.Warnings ?? []).Distinct()];

    /// <summary>The chosen setting's error in each fold.</summary>
    public double[] FoldErrors =>
    [
        .. from fold in Selection?.FoldErrors ?? []
           where fold.Rank == Rank && fold.Shrinkage == Model.Shrinkage && fold.Penalty == Model.Penalty
           select fold.Error,
    ];

    /// <summary>The metrics that suit the response, with their names in prose and in summary.json.</summary>
    public (Metric Metric, string Name, string Key)[] Metrics => HasClasses
        ? [(Metric.Auc, "AUC", "auc"), (Metric.BalancedAccuracy, "Balanced accuracy", "balancedAccuracy"),
            (Metric.Deviance, "Deviance", "deviance")]
        :
        [
            (Metric.RSquared, "R²", "r2"), (Metric.Correlation, "r", "r"), (Metric.MeanSquaredError, "Mean squared error", "mse"),
            .. Model.Family == Family.Gaussian ? [] : ((Metric, string, string)[])[(Metric.Deviance, "Deviance", "deviance")],
        ];

    /// <summary>The model and its baselines, with their names in prose and in summary.json; none without an evaluation.</summary>
    public (Performance Performance, string Name, string Key)[] Contenders => Evaluation is not { } result ? []
        : [(result.Model, "This model", "model"), (result.Ridge, "Ridge on all edges", "ridge"),
            (result.CovariatesOnly, "Covariates only", "covariates")];

    private double[] PredictTrainingSubjects()
    {
        Dataset data = Cohort.Dataset;
        double[] predicted = new double[data.Response.Length];
        Model.Predict(data.Matrices, data.Covariates, predicted, data.Offset);
        return predicted;
    }
}
