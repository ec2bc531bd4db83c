namespace SymTensorFast.Cli.Display;

/// <summary>How well predictions agree with what was observed.</summary>
internal static class Scores
{
    public static double MeanSquaredError(double[] observed, double[] predicted) =>
        observed.Zip(predicted, (truth, guess) => (truth - guess) * (truth - guess)).Average();

    /// <summary>The share of the variance that is explained; not finite if there is none.</summary>
    public static double RSquared(double[] observed, double[] predicted)
    {
        double mean = observed.Average();
        return 1 - (MeanSquaredError(observed, predicted) / observed.Average(truth => (truth - mean) * (truth - mean)));
    }

    /// <summary>The chance that a subject of class 1 scores above one of class 0, ties counting half; NaN with one class.</summary>
    public static double AreaUnderCurve(double[] observed, double[] predicted)
    {
        double wins = 0, positives = 0, negatives = 0;
        foreach (IGrouping<double, double> tied in predicted.Zip(observed).GroupBy(pair => pair.First, pair => pair.Second)
            .OrderBy(group => group.Key))
        {
            double ones = tied.Sum(), zeros = tied.Count() - ones;
            wins += ones * (negatives + (zeros / 2));
            (positives, negatives) = (positives + ones, negatives + zeros);
        }

        return wins / (positives * negatives);
    }
}
