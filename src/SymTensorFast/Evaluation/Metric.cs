namespace SymTensorFast;

/// <summary>A measure of how well predictions agree with what was observed. Subjects count by their weights.</summary>
/// <remarks>
/// Several responses add their deviances and average the other metrics. So do classes, each against all the others.
/// </remarks>
public enum Metric
{
    /// <summary>The mean deviance, which tuning minimises; for the Gaussian family, the mean squared error.</summary>
    Deviance,

    /// <summary>The mean squared error, on the response's scale.</summary>
    MeanSquaredError,

    /// <summary>
    /// 1 less the mean squared error over the response's variance. It is negative for predictions worse than the mean.
    /// </summary>
    RSquared,

    /// <summary>
    /// Pearson's correlation of the observed and the predicted, less the mean response of the fold's training subjects.
    /// It is 0 for a model of that mean alone.
    /// </summary>
    Correlation,

    /// <summary>
    /// For classes, the area under the ROC curve: the chance that a subject of class 1 scores above one of class 0.
    /// A score is the log odds less those of the fold's training subjects, so it is 0.5 for a model of those alone.
    /// </summary>
    Auc,

    /// <summary>The mean over classes of the share of their subjects for whom they are the likeliest.</summary>
    BalancedAccuracy,

    /// <summary>
    /// For times to an event and ordered levels: of the pairs of subjects whose order is known, the share that the predictions
    /// put in that order. It is 0.5 for a model that tells nobody apart.
    /// </summary>
    Concordance,
}
