using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>All that the files and the printed account of a fit are made from.</summary>
/// <param name="Cohort">The subjects.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Fit">The final fit.</param>
/// <param name="Selection">Null if there was nothing to choose.</param>
/// <param name="ReadTime">The time spent on files.</param>
/// <param name="FitTime">The time spent on cross-validation and the final fit.</param>
internal sealed record FitOutcome(
    Cohort Cohort,
    CrossValidationOptions Options,
    FitResult<SymmetricModel> Fit,
    CrossValidationResult<SymmetricModel>? Selection,
    TimeSpan ReadTime,
    TimeSpan FitTime)
{
    public SavedModel Saved { get; } = Cohort.Describe(Fit.Model);

    public Edge[] Edges { get; } = Edge.Of(Fit.Model);

    public int Rank => Selection?.Rank ?? Options.Rank;
}
