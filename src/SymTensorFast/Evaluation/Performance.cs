using SymTensorFast.Evaluation;

namespace SymTensorFast;

/// <summary>How well the model, or a baseline, predicted subjects that it had not seen.</summary>
/// <remarks>
/// A metric pools the folds of a repeat, and is averaged over repeats. Its interval comes from resampling whole groups with
/// their predictions held fixed, so it leaves out how the models would vary with other training subjects.
/// </remarks>
public sealed class Performance
{
    private readonly MetricSamples _samples;

    internal Performance(double[] predictions, double[] foldErrors, double edges, MetricSamples samples)
    {
        Predictions = predictions.AsReadOnly();
        FoldErrors = foldErrors.AsReadOnly();
        Edges = edges;
        _samples = samples;
    }

    /// <summary>Each subject's held-out expected response, or row of them, one repeat after another.</summary>
    public IReadOnlyList<double> Predictions { get; }

    /// <summary>The mean deviance of each fold's held-out subjects.</summary>
    public IReadOnlyList<double> FoldErrors { get; }

    /// <summary>How many edges it uses, on average over the folds. The diagonal is not counted.</summary>
    public double Edges { get; }

    /// <summary>One metric, with its interval.</summary>
    public Estimate Score(Metric metric) => _samples.Estimate(metric);

    /// <summary>This one's metric less another's, with an interval that pairs their predictions subject by subject.</summary>
    /// <param name="metric">What to compare.</param>
    /// <param name="other">From the same evaluation.</param>
    /// <exception cref="ArgumentException">The other is from another evaluation.</exception>
    public Estimate Difference(Metric metric, Performance other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return _samples.Minus(other._samples).Estimate(metric);
    }
}
