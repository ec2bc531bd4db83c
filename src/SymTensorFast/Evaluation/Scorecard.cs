using System.Runtime.CompilerServices;
using SymTensorFast.Families;

namespace SymTensorFast.Evaluation;

/// <summary>Every <see cref="Metric"/> of one set of predictions, under any weights. Each scoring takes linear time.</summary>
internal sealed class Scorecard
{
    public const int Metrics = (int)Metric.BalancedAccuracy + 1;

    private readonly double[] _observed;
    private readonly double[] _predicted;
    private readonly double[] _deviances;

    /// <summary>The subjects by rising prediction; null unless the response has two classes.</summary>
    private readonly int[]? _order;

    public Scorecard(Family family, double[] observed, double[] predicted)
    {
        (_observed, _predicted) = (observed, predicted);
        _deviances = Deviances(family, observed, predicted);
        if (family is Family.Binomial or Family.Multinomial && !observed.AsSpan().ContainsAnyExcept(0, 1))
        {
            _order = [.. Enumerable.Range(0, observed.Length)];
            Array.Sort([.. predicted], _order);
        }
    }

    /// <summary>
    /// As <see cref="Score"/>. Several outputs add their deviances and average the rest, each class against all others.
    /// </summary>
    public static Func<double[]?, double[]> Of(Family family, Dataset data, double[] predicted)
    {
        int outputs = data.ResponseCount;
        Scorecard[] cards = [.. Enumerable.Range(0, outputs).Select(output =>
            new Scorecard(family, data.ResponseColumn(output), [.. predicted.Where((_, index) => index % outputs == output)]))];
        double[] classes = data.LeadingResponse();
        int[] guesses = [.. predicted.Chunk(outputs).Select(row => Array.IndexOf(row, row.Max()))];
        return outputs == 1 ? cards[0].Score : weights =>
        {
            double[][] each = Array.ConvertAll(cards, card => card.Score(weights));
            double[] scores = [.. Enumerable.Range(0, Metrics).Select(metric => each.Average(own => own[metric]))];
            scores[(int)Metric.Deviance] *= outputs;
            scores[(int)Metric.BalancedAccuracy] = data.HasIndicators
                ? MeanRecall(classes, guesses, outputs, weights)
                : double.NaN;
            return scores;
        };
    }

    /// <summary>The mean deviance alone.</summary>
    public static double Deviance(Family family, Dataset data, double[] predicted)
    {
        double[] deviances = [.. Deviances(family, data.Response, predicted).Chunk(data.ResponseCount).Select(row => row.Sum())];
        return data.Weights is { } weights ? deviances.Zip(weights, (x, w) => x * w).Sum() / weights.Sum() : deviances.Average();
    }

    /// <summary>One value a metric, in the order of <see cref="Metric"/>; NaN where it is not defined.</summary>
    /// <param name="weights">One a subject; null for equal weights.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Score(double[]? weights = null)
    {
        double total = 0, meanObserved = 0, meanPredicted = 0, deviance = 0;
        for (int i = 0; i < _observed.Length; i++)
        {
            // About the first subject, so that equal values have a spread of exactly 0.
            double weight = weights?[i] ?? 1;
            total += weight;
            meanObserved += weight * (_observed[i] - _observed[0]);
            meanPredicted += weight * (_predicted[i] - _predicted[0]);
            deviance += weight > 0 ? weight * _deviances[i] : 0;
        }

        (meanObserved, meanPredicted) = (_observed[0] + (meanObserved / total), _predicted[0] + (meanPredicted / total));
        double errors = 0, observedSpread = 0, predictedSpread = 0, cross = 0;
        for (int i = 0; i < _observed.Length; i++)
        {
            double weight = weights?[i] ?? 1, observed = _observed[i] - meanObserved, predicted = _predicted[i] - meanPredicted;
            errors += weight * (_observed[i] - _predicted[i]) * (_observed[i] - _predicted[i]);
            observedSpread += weight * observed * observed;
            predictedSpread += weight * predicted * predicted;
            cross += weight * observed * predicted;
        }

        (double auc, double balancedAccuracy) = _order is null ? (double.NaN, double.NaN) : ScoreClasses(_order, weights);
        double explained = observedSpread > 0 ? 1 - (errors / observedSpread) : double.NaN;
        double correlation = cross / Math.Sqrt(observedSpread) / Math.Sqrt(predictedSpread);
        return [deviance / total, errors / total, explained, correlation, auc, balancedAccuracy];
    }

    private static double MeanRecall(double[] classes, int[] guesses, int count, double[]? weights)
    {
        double[] found = new double[count], all = new double[count];
        for (int i = 0; i < guesses.Length; i++)
        {
            all[(int)classes[i]] += weights?[i] ?? 1;
            found[(int)classes[i]] += guesses[i] == classes[i] ? weights?[i] ?? 1 : 0;
        }

        return found.Zip(all, (part, whole) => part / whole).Average();
    }

    private static double[] Deviances(Family family, double[] observed, double[] predicted)
    {
        var likelihood = (SubjectLikelihood)Likelihood.Of(family);
        double[] deviances = new double[observed.Length];
        for (int i = 0; i < deviances.Length; i++)
        {
            double deviance = likelihood.HeldOutError(observed[i], likelihood.Link(predicted[i]));
            deviances[i] = double.IsNaN(deviance) ? double.PositiveInfinity : deviance;
        }

        return deviances;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Auc, double BalancedAccuracy) ScoreClasses(int[] order, double[]? weights)
    {
        double wins = 0, positives = 0, negatives = 0, truePositives = 0, trueNegatives = 0;
        for (int next = 0; next < order.Length;)
        {
            double tied = _predicted[order[next]], ones = 0, zeros = 0;
            for (; next < order.Length && _predicted[order[next]].Equals(tied); next++)
            {
                (_observed[order[next]] == 1 ? ref ones : ref zeros) += weights?[order[next]] ?? 1;
            }

            wins += ones * (negatives + (zeros / 2));
            (positives, negatives) = (positives + ones, negatives + zeros);
            truePositives += tied > 0.5 ? ones : 0;
            trueNegatives += tied > 0.5 ? 0 : zeros;
        }

        return (wins / (positives * negatives), ((truePositives / positives) + (trueNegatives / negatives)) / 2);
    }
}
