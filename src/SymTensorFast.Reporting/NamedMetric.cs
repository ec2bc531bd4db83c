namespace SymTensorFast.Reporting;

/// <summary>A metric, with its names in prose and in summary.json.</summary>
internal sealed record NamedMetric(Metric Metric, string Name, string Key)
{
    public static NamedMetric RSquared { get; } = new(Metric.RSquared, "R²", "r2");

    public static NamedMetric Correlation { get; } = new(Metric.Correlation, "r", "r");

    public static NamedMetric MeanSquaredError { get; } = new(Metric.MeanSquaredError, "Mean squared error", "mse");

    public static NamedMetric Deviance { get; } = new(Metric.Deviance, "Deviance", "deviance");

    public static NamedMetric Auc { get; } = new(Metric.Auc, "AUC", "auc");

    public static NamedMetric BalancedAccuracy { get; } = new(Metric.BalancedAccuracy, "Balanced accuracy", "balancedAccuracy");

    public static NamedMetric Concordance { get; } = new(Metric.Concordance, "Concordance", "concordance");

    /// <summary>The name within a sentence.</summary>
    public string Inline => Name.Length > 3 ? char.ToLowerInvariant(Name[0]) + Name[1..] : Name;
}
