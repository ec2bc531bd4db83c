namespace SymTensorFast.Evaluation;

/// <summary>What was learnt in one training fold, and what it predicts for the held-out subjects.</summary>
/// <param name="Choice">The model's tuning.</param>
/// <param name="RidgeShrinkage">The ridge baseline's; infinite if it chose to ignore the matrices.</param>
/// <param name="Model">The model's predictions.</param>
/// <param name="Ridge">The ridge baseline's.</param>
/// <param name="CovariatesOnly">Those of the covariates alone.</param>
/// <param name="UnusedCovariates">Those that were constant or collinear in this training fold.</param>
internal sealed record FoldOutcome(
    Choice Choice, double RidgeShrinkage, double[] Model, double[] Ridge, double[] CovariatesOnly, int[] UnusedCovariates)
{
    private const int Scalars = 7;

    public static FoldOutcome FromNumbers(double[] numbers)
    {
        int subjects = (int)numbers[6];
        return new FoldOutcome(
            new Choice((int)numbers[0], numbers[1], numbers[2], IsEmpty: numbers[3] != 0, Converged: numbers[4] != 0),
            numbers[5],
            Predictions(0),
            Predictions(1),
            Predictions(2),
            Array.ConvertAll(numbers[(Scalars + (3 * subjects))..], column => (int)column));

        double[] Predictions(int index) => numbers.AsSpan(Scalars + (index * subjects), subjects).ToArray();
    }

    public double[] ToNumbers() =>
    [
        Choice.Rank, Choice.Shrinkage, Choice.Penalty, Choice.IsEmpty ? 1 : 0, Choice.Converged ? 1 : 0,
        RidgeShrinkage, Model.Length,
        .. Model, .. Ridge, .. CovariatesOnly, .. UnusedCovariates.Select(column => (double)column),
    ];
}

/// <summary>What tuning settled on, and how the fit ended.</summary>
internal readonly record struct Choice(int Rank, double Shrinkage, double Penalty, bool IsEmpty, bool Converged);
