using MathNet.Numerics.Statistics;

namespace SymTensorFast.Evaluation;

/// <summary>The metrics of one predictor on the subjects as they are, and on each resample of them.</summary>
internal sealed record MetricSamples(GroupBootstrap Bootstrap, double[] Values, double[][] Resampled)
{
    public Estimate Estimate(Metric metric)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)metric, (uint)Scorecard.Metrics, nameof(metric));
        double value = Values[(int)metric];

        // A resample with one class, or one value of the response, has no AUC or R².
        double[] sorted = [.. Resampled.Select(scores => scores[(int)metric]).Where(score => !double.IsNaN(score)).Order()];
        return double.IsNaN(value) || sorted.Length == 0
            ? new(value, double.NaN, double.NaN)
            : new(value, Quantile(Bootstrap.Tail), Quantile(1 - Bootstrap.Tail));

        double Quantile(double share) => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R1);
    }

    public MetricSamples Minus(MetricSamples other) => other.Bootstrap == Bootstrap
        ? new(Bootstrap, Subtract(Values, other.Values), [.. Resampled.Zip(other.Resampled, Subtract)])
        : throw new ArgumentException("Only predictions from the same evaluation can be compared.", nameof(other));

    private static double[] Subtract(double[] left, double[] right) => [.. left.Zip(right, (x, y) => x - y)];
}
