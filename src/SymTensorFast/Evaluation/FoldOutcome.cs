namespace SymTensorFast.Evaluation;

/// <summary>What one contender came to in a fold.</summary>
/// <param name="Values">For the held-out subjects, row-major.</param>
/// <param name="Edges">How many edges it uses.</param>
internal sealed record FoldPrediction(double[] Values, int Edges)
{
    /// <summary>For a rival that was not asked for.</summary>
    public static FoldPrediction None { get; } = new([], 0);
}

internal enum Contender
{
    Model,
    CovariatesOnly,
    Ridge,
    Lasso,
    Cpm,
}

/// <summary>What was learnt in one training fold, and what it predicts for the held-out subjects.</summary>
/// <param name="Predictions">In the order of <see cref="Contender"/>.</param>
/// <param name="Converged">Whether the model's fit reached its tolerance.</param>
/// <param name="UnusedCovariates">Those that were constant or collinear in this training fold.</param>
internal sealed record FoldOutcome(FoldPrediction[] Predictions, bool Converged, int[] UnusedCovariates)
{
    public FoldPrediction this[Contender contender] => Predictions[(int)contender];

    public static FoldOutcome FromNumbers(double[] numbers)
    {
        int next = 0;
        FoldPrediction[] predictions = [.. Enum.GetValues<Contender>().Select(_ => new FoldPrediction(Take(Count()), Count()))];
        return new FoldOutcome(predictions, Converged: Count() == 1, Array.ConvertAll(numbers[next..], column => (int)column));

        int Count() => (int)numbers[next++];

        double[] Take(int count) => numbers[next..(next += count)];
    }

    public double[] ToNumbers() =>
    [
        .. Predictions.SelectMany(one => one.Values.Prepend(one.Values.Length).Append(one.Edges)),
        Converged ? 1 : 0,
        .. UnusedCovariates.Select(column => (double)column),
    ];
}
