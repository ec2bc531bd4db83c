using SymTensorFast.IO;
using SymTensorFast.Recurrence;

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

    public AgreementResult? Agreement { get; init; }

    /// <summary>The tests on subjects who were set aside, and so are not in <see cref="Cohort"/>.</summary>
    public ConfirmationResult? Confirmation { get; init; }

    /// <summary>Those that belong to no result, such as why there is none.</summary>
    public IReadOnlyList<string> OwnWarnings { get; init; } = [];

    /// <summary>Set before anything is written, and only in the process that writes.</summary>
    public ModelReading Reading
    {
        get => field ?? throw new InvalidOperationException("The model has not been read yet.");
        init;
    }

    /// <summary>The command line's words.</summary>
    public string[] Arguments { get; init; } = [];

    public RegressionModel Model => Fit.Model;

    public ResponseCoding Response => Cohort.Coding.Response!;

    public int Rank => Chosen.FixedRank;

    /// <summary>The settings of the final fit.</summary>
    public FitOptions Chosen => Selection?.Chosen ?? Options.OnlyFit!;

    public bool HasSize => Options.HasSize;

    public bool IsByBic => Selection is not null && Options.Criterion == Criterion.Bic;

    public double? RidgeError => IsByBic ? null : Selection?.RidgeError;

    public IReadOnlyList<string> RegionNames => Cohort.Report.RegionNames;

    /// <summary>Null unless the regions belong to canonical networks, and the model has edges to sum.</summary>
    public CanonicalNetworks? Canonical { get; } =
        Fit.Model.Layout.IsTriangle ? CanonicalNetworks.Of(Cohort.Report.Regions) : null;

    /// <summary>One full array an output.</summary>
    public double[][] Coefficients { get; } = [.. Fit.Model.LinearParts.Select(part => part.ToCoefficients())];

    public Edge[] Edges { get; } = Edge.Of(Fit.Model);

    public Network[] Networks { get; } = Network.Of(Fit.Model);

    /// <summary>The output with the largest coefficients, which the figures show.</summary>
    public int LeadingOutput => Coefficients.Index().MaxBy(part => part.Item.Sum(value => value * value)).Index;

    /// <summary>What a figure of that output adds to its caption.</summary>
    public string OutputNote => HasSeveralParts ? $" They are for '{Response.OutputNames[LeadingOutput]}'." : "";

    /// <summary>Whether each output has coefficients of its own. The levels of an ordinal response share theirs.</summary>
    public bool HasSeveralParts => Coefficients.Length > 1;

    /// <summary>Whether each of <see cref="Networks"/> is a component on its own, with a score.</summary>
    public bool HasSubNetworks => Model.Method == Method.Symmetric;

    /// <summary>Each sub-network's share of the variation that the matrices explain.</summary>
    public double[] Shares => field ??= Reading.Subjects.Shares();

    public bool IsEmpty => Networks is [];

    public bool HasClasses => Response.Levels is not null;

    /// <summary>What cross-validation minimises.</summary>
    public string ErrorName => Model.Family == Family.Gaussian ? "mean squared error" : "mean deviance";

    /// <summary>What the errors of <see cref="Selection"/> are.</summary>
    public string CriterionName => IsByBic ? "exp(BIC / subjects)" : $"Held-out {ErrorName}";

    /// <summary>Held-out where there is an evaluation, one repeat after another; on the scale that was fitted.</summary>
    public IReadOnlyList<double> Predicted => Evaluation?.Model.Predictions ?? Reading.Subjects.Predicted;

    public IReadOnlyList<string> Warnings =>
    [
        .. Cohort.Report.Warnings.Concat(Fit.Warnings).Concat(Evaluation?.Warnings ?? []).Concat(Stability?.Warnings ?? [])
            .Concat(Agreement?.Warnings ?? []).Concat(Confirmation?.Warnings ?? []).Concat(OwnWarnings).Distinct(),
    ];

    public IEnumerable<FoldError> TriedWithChosenTransform =>
        Selection?.FoldErrors.Where(fold => Options.Transform != Transform.Auto || fold.Transform == Model.Transform) ?? [];

    /// <summary>The chosen setting's error in each fold.</summary>
    public double[] FoldErrors =>
    [
        .. from fold in TriedWithChosenTransform
           where (fold.Rank, fold.Shrinkage, fold.Penalty) == (Rank, Chosen.Shrinkage, Chosen.Penalty)
           where fold.Size == (Chosen.TotalSize ?? Chosen.Size)
           select fold.Error,
    ];

    /// <summary>The metrics that suit the response, the leading one first.</summary>
    public NamedMetric[] Metrics => Model.Family switch
    {
        Family.Cox => [NamedMetric.Concordance, NamedMetric.Deviance],
        Family.Ordinal => [NamedMetric.Concordance, NamedMetric.Auc, NamedMetric.BalancedAccuracy, NamedMetric.Deviance],
        _ when HasClasses => [NamedMetric.Auc, NamedMetric.BalancedAccuracy, NamedMetric.Deviance],
        Family.Gaussian => [NamedMetric.RSquared, NamedMetric.Correlation, NamedMetric.MeanSquaredError],
        _ => [NamedMetric.RSquared, NamedMetric.Correlation, NamedMetric.MeanSquaredError, NamedMetric.Deviance],
    };

    /// <summary>Within a site of a narrow range R² can be hugely negative, which would flatten a figure of the others.</summary>
    public NamedMetric LevelMetric => Metrics[0] == NamedMetric.RSquared ? NamedMetric.Correlation : Metrics[0];

    /// <summary>The model and its baselines, with their names in prose and in summary.json; none without an evaluation.</summary>
    public (Performance Performance, string Name, string Key)[] Contenders => Evaluation is { } result ? [.. Scored(result)] : [];

    /// <summary>The columns of the table that are predictors.</summary>
    public string[] Covariates => [.. Cohort.Coding.Covariates.SkipLast(Confounds.Length).Select(coding => coding.Column)];

    public string[] Confounds => [.. ConfoundsOf(Cohort).Select(coding => coding.Column)];

    /// <summary>The columns that are removed from the edges. They are coded last among the covariates.</summary>
    public static CovariateCoding[] ConfoundsOf(Cohort cohort)
    {
        HashSet<string> coded = [.. cohort.Dataset.CovariateNames.TakeLast(cohort.Dataset.ConfoundCount)];
        return [.. cohort.Coding.Covariates.Where(coding => coded.Overlaps(coding.Names))];
    }

    /// <summary>The share of the halves that have a region in a sub-network; null if none were fitted.</summary>
    public double? RegionFrequency(int region) => Agreement?.RegionFrequencies[region] ?? Stability?.Region(region).Frequency;

    /// <summary>The strongest edges of the leading output's forward pattern; only symmetric matrices have any.</summary>
    public Edge[] PatternEdges(int count) => Model.Layout.IsTriangle
        ? Edge.Strongest(Edge.In(Reading.Pattern[LeadingOutput], Model.Dimensions[0], LeadingOutput), count)
        : [];

    private static IEnumerable<(Performance, string, string)> Scored(EvaluationResult result)
    {
        yield return (result.Model, "This model", "model");
        yield return (result.Ridge, "Ridge on all edges", "ridge");
        if (result.Lasso is { } lasso)
        {
            yield return (lasso, "Lasso on edges", "lasso");
        }

        if (result.Cpm is { } cpm)
        {
            yield return (cpm, "CPM", "cpm");
        }

        yield return (result.CovariatesOnly, "Covariates only", "covariates");
    }
}
