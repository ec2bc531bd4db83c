using System.Runtime.CompilerServices;
using SymTensorFast.Families;

namespace SymTensorFast.Evaluation;

/// <summary>Every <see cref="Metric"/> of one set of predictions, under any weights. Each scoring takes linear time.</summary>
internal sealed class Scorecard
{
    public const int Metrics = (int)Metric.Concordance + 1;

    /// <summary>A prediction that is relatively this near the training mean is that mean, but for rounding.</summary>
    private const double Rounding = 1e-10;

    private readonly double[] _observed;
    private readonly double[] _predicted;
    private readonly double[] _deviances;

    /// <summary>
    /// Each prediction less its fold's training mean. That mean falls as the held-out responses rise, so it would pull a
    /// pooled r below 0.
    /// </summary>
    private readonly double[] _lifts;

    /// <summary>The same in log odds, rising; empty unless the response has two classes.</summary>
    private readonly double[] _oddsLifts = [];

    /// <summary>The subject of each of those.</summary>
    private readonly int[] _order = [];

    /// <param name="family">The distribution of the response.</param>
    /// <param name="observed">One value a subject.</param>
    /// <param name="predicted">The same.</param>
    /// <param name="trainingMeans">The mean response that each subject's model learnt from; null if they had one model.</param>
    public Scorecard(Family family, double[] observed, double[] predicted, double[]? trainingMeans = null)
    {
        _observed = observed;
        _predicted = predicted;
        _deviances = Deviances(family, observed, predicted);
        _lifts = Lifts(trainingMeans, value => value);
        if (family is Family.Binomial or Family.Multinomial or Family.Ordinal && !observed.AsSpan().ContainsAnyExcept(0, 1))
        {
            _oddsLifts = Lifts(trainingMeans, LogOdds);
            _order = [.. Enumerable.Range(0, observed.Length)];
            Array.Sort(_oddsLifts, _order);
        }
    }

    /// <summary>
    /// As <see cref="Score"/>. Several outputs add their deviances and average the rest, each class against all others.
    /// </summary>
    public static Func<double[]?, double[]> Of(Family family, Dataset data, double[] predicted, double[] trainingMeans)
    {
        int outputs = data.ResponseCount;
        Scorecard[] cards = [.. Enumerable.Range(0, outputs).Select(Card)];
        if (outputs == 1)
        {
            return cards[0].Score;
        }

        double[] classes = data.LeadingResponse();
        int[] guesses = [.. predicted.Chunk(outputs).Select(row => Array.IndexOf(row, row.Max()))];
        Concordance? order =
            family == Family.Ordinal ? Concordance.OfLevels(data.Response, LiftsBySubject(cards), outputs) : null;
        return weights =>
        {
            double[][] each = Array.ConvertAll(cards, card => card.Score(weights));
            double[] scores = [.. Enumerable.Range(0, Metrics).Select(metric => each.Average(own => own[metric]))];
            scores[(int)Metric.Deviance] *= outputs;
            scores[(int)Metric.BalancedAccuracy] = data.HasIndicators
                ? MeanRecall(classes, guesses, outputs, weights)
                : double.NaN;
            if (order?.Count(weights) is (double concordant, double comparable))
            {
                scores[(int)Metric.Concordance] = concordant / comparable;
            }

            return scores;
        };

        Scorecard Card(int output) =>
            new(family, data.ResponseColumn(output), Column(predicted, output), Column(trainingMeans, output));

        double[] Column(double[] values, int output) => [.. values.Where((_, index) => index % outputs == output)];
    }

    /// <summary>The mean deviance alone.</summary>
    public static double Deviance(Family family, Dataset data, double[] predicted)
    {
        if (family == Family.Cox)
        {
            return CoxLikelihood.Deviance(data.Response, predicted, data.WeightShares());
        }

        double[] deviances = [.. Deviances(family, data.Response, predicted).Chunk(data.ResponseCount).Select(row => row.Sum())];
        return data.Weights is { } weights ? deviances.Zip(weights, (x, w) => x * w).Sum() / weights.Sum() : deviances.Average();
    }

    /// <summary>NaN for every metric.</summary>
    public static double[] Undefined() => [.. Enumerable.Repeat(double.NaN, Metrics)];

    /// <summary>One value a metric, in the order of <see cref="Metric"/>; NaN where it is not defined.</summary>
    /// <param name="weights">One a subject; null for equal weights.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Score(double[]? weights = null)
    {
        double meanObserved = Mean(_observed, weights);
        double meanLift = Mean(_lifts, weights);
        double total = 0, deviance = 0, errors = 0;
        double observedSpread = 0, liftSpread = 0, cross = 0;
        for (int i = 0; i < _observed.Length; i++)
        {
            double weight = weights?[i] ?? 1;
            double error = _observed[i] - _predicted[i];
            double observed = _observed[i] - meanObserved;
            double lift = _lifts[i] - meanLift;
            total += weight;
            deviance += weight > 0 ? weight * _deviances[i] : 0;
            errors += weight * error * error;
            observedSpread += weight * observed * observed;
            liftSpread += weight * lift * lift;
            cross += weight * observed * lift;
        }

        double[] scores = Undefined();
        scores[(int)Metric.Deviance] = deviance / total;
        scores[(int)Metric.MeanSquaredError] = errors / total;
        if (observedSpread > 0)
        {
            scores[(int)Metric.RSquared] = 1 - (errors / observedSpread);
            scores[(int)Metric.Correlation] = liftSpread == 0 ? 0 : cross / Math.Sqrt(observedSpread) / Math.Sqrt(liftSpread);
        }

        if (_order.Length > 0)
        {
            ScoreClasses(weights, scores);
        }

        return scores;
    }

    private static double[] LiftsBySubject(Scorecard[] cards) =>
        [.. cards[0]._lifts.SelectMany((_, subject) => cards.Select(card => card._lifts[subject]))];

    private static double LogOdds(double chance) => Math.Log(Math.Max(chance, 1e-300)) - Math.Log(Math.Max(1 - chance, 1e-300));

    /// <summary>Summed about a value that counts, so that equal values have a spread of exactly 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Mean(double[] values, double[]? weights)
    {
        double origin = values[weights is null ? 0 : Math.Max(0, weights.AsSpan().IndexOfAnyExcept(0))];
        double sum = 0, total = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double weight = weights?[i] ?? 1;
            sum += weight * (values[i] - origin);
            total += weight;
        }

        return origin + (sum / total);
    }

    private static double MeanRecall(double[] classes, int[] guesses, int count, double[]? weights)
    {
        double[] found = new double[count];
        double[] all = new double[count];
        for (int i = 0; i < guesses.Length; i++)
        {
            double weight = weights?[i] ?? 1;
            all[(int)classes[i]] += weight;
            found[(int)classes[i]] += guesses[i] == classes[i] ? weight : 0;
        }

        return found.Zip(all, (part, whole) => part / whole).Average();
    }

    private static double[] Deviances(Family family, double[] observed, double[] predicted)
    {
        // Once they have a probability each, ordered levels are classes.
        var likelihood = (SubjectLikelihood)Likelihood.Of(family == Family.Ordinal ? Family.Multinomial : family);
        double[] deviances = new double[observed.Length];
        for (int i = 0; i < deviances.Length; i++)
        {
            double deviance = likelihood.HeldOutError(observed[i], likelihood.Link(predicted[i]));
            deviances[i] = double.IsNaN(deviance) ? double.PositiveInfinity : deviance;
        }

        return deviances;
    }

    private double[] Lifts(double[]? trainingMeans, Func<double, double> scale)
    {
        if (trainingMeans is null)
        {
            return [.. _predicted];
        }

        double size = _observed.Max(Math.Abs);
        return [.. _predicted.Zip(trainingMeans, Lift)];

        double Lift(double predicted, double mean) =>
            Math.Abs(predicted - mean) <= Rounding * Math.Max(size, Math.Abs(mean)) ? 0 : scale(predicted) - scale(mean);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScoreClasses(double[]? weights, double[] scores)
    {
        double wins = 0, positives = 0, negatives = 0, truePositives = 0, trueNegatives = 0;
        for (int next = 0; next < _order.Length;)
        {
            double ones = 0, zeros = 0;
            for (double tied = _oddsLifts[next]; next < _order.Length && _oddsLifts[next].Equals(tied); next++)
            {
                int subject = _order[next];
                double weight = weights?[subject] ?? 1;
                double one = weight * _observed[subject];
                ones += one;
                zeros += weight - one;
                truePositives += _predicted[subject] > 0.5 ? one : 0;
                trueNegatives += _predicted[subject] > 0.5 ? 0 : weight - one;
            }

            wins += ones * (negatives + (zeros / 2));
            positives += ones;
            negatives += zeros;
        }

        scores[(int)Metric.Auc] = wins / (positives * negatives);
        scores[(int)Metric.BalancedAccuracy] = ((truePositives / positives) + (trueNegatives / negatives)) / 2;
    }
}
