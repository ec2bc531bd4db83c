namespace SymTensorFast.IO;

/// <summary>
/// What a <see cref="SavedModel"/> predicts, <see cref="RegressionModel.Outputs"/> values a subject, in the order of the
/// <see cref="Report"/>'s ids.
/// </summary>
public sealed class Predictions
{
    internal Predictions(double[] predicted, double[] observed, ReadReport report) =>
        (Predicted, Observed, Report) = (predicted, observed, report);

    /// <summary>On the response's own scale, even if its logarithm was fitted; for classes, probabilities.</summary>
    public IReadOnlyList<double> Predicted { get; }

    /// <summary>The table's response, with classes as 0 and 1; NaN where it is unknown.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>Ids, warnings, and who was left out.</summary>
    public ReadReport Report { get; }
}
