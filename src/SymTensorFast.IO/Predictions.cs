namespace SymTensorFast.IO;

/// <summary>
/// What a <see cref="SavedModel"/> predicts, <see cref="RegressionModel.Outputs"/> values a subject, in the order of the
/// <see cref="Report"/>'s ids.
/// </summary>
public sealed class Predictions
{
    internal Predictions(double[] predicted, double[] observed, double[] scores, ReadReport report)
    {
        Predicted = predicted;
        Observed = observed;
        Scores = scores;
        Report = report;
    }

    /// <summary>
    /// On the response's own scale, even if its logarithm was fitted. For classes and ordered levels, probabilities; for the
    /// Cox family, the linear predictor.
    /// </summary>
    public IReadOnlyList<double> Predicted { get; }

    /// <summary>
    /// The lower end of each <see cref="RegressionModel.PredictionInterval"/>, on the same scale; empty if the model has none.
    /// </summary>
    public IReadOnlyList<double> Lower { get; private set; } = [];

    /// <summary>The upper end.</summary>
    public IReadOnlyList<double> Upper { get; private set; } = [];

    /// <summary>The table's response, with classes as 0 and 1; NaN where it is unknown.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>Whether each <see cref="Observed"/> time ended in the event; empty unless the model was fitted to one.</summary>
    public IReadOnlyList<bool> Events { get; internal init; } = [];

    /// <summary>
    /// For each subject, its <see cref="SymmetricModel.Score"/> on each sub-network; with several outputs, those of
    /// one output after another. Empty for CP and Tucker models.
    /// </summary>
    public IReadOnlyList<double> Scores { get; }

    /// <summary>Ids, warnings, and who was left out.</summary>
    public ReadReport Report { get; }

    /// <summary>
    /// The test of each sub-network on the subjects whose response is known; null if there are none of either. Nothing is
    /// tested if the model recognises one of them as a training subject.
    /// </summary>
    public ConfirmationResult? Confirmation { get; internal set; }

    /// <summary>Whether each subject has the matrix of a training subject; null if that cannot be told.</summary>
    internal bool[]? IsTraining { get; init; }

    /// <summary>As the model codes them, one row a subject.</summary>
    internal double[] Covariates { get; init; } = [];

    /// <summary>One value a subject, or empty.</summary>
    internal double[] Offset { get; init; } = [];

    internal void AddIntervals(SavedModel saved)
    {
        RegressionModel model = saved.Model;
        List<double> lower = [];
        List<double> upper = [];
        foreach ((int index, double predicted) in Predicted.Index())
        {
            double fitted = saved.LogResponse ? Math.Log(predicted) : predicted;
            if (model.PredictionInterval(fitted, index % model.Outputs) is { } interval)
            {
                lower.Add(saved.LogResponse ? Math.Exp(interval.Lower) : interval.Lower);
                upper.Add(saved.LogResponse ? Math.Exp(interval.Upper) : interval.Upper);
            }
        }

        Lower = lower;
        Upper = upper;
    }
}
