using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>Scores held-out predictions of some subjects. Every contender gets the same resamples.</summary>
/// <param name="data">The subjects.</param>
/// <param name="tuning">The family, the seed and these subjects' groups.</param>
/// <param name="trainingMeans">For each repeat, laid out as its predictions: the mean that each fold learnt from.</param>
/// <param name="folds">For each repeat, the fold that held out each subject.</param>
internal sealed class HeldOutScoring(Dataset data, CrossValidationOptions tuning, double[][] trainingMeans, int[][] folds)
{
    /// <summary>With fewer, a metric is mostly noise.</summary>
    private const int FewestInLevel = 10;

    private readonly GroupBootstrap _bootstrap = new(Labels.Members(tuning.Groups, data.Subjects), data.Weights, tuning.Seed);

    /// <param name="predictions">For each repeat, one row a subject.</param>
    /// <param name="worker">The threads to use.</param>
    public MetricSamples Sample(double[][] predictions, Worker worker) =>
        _bootstrap.Sample([.. predictions.Select(Card)], worker);

    /// <summary>The same for each level apart, in rising order. A negative label is no level.</summary>
    public LevelPerformance[] ByLevel(IReadOnlyList<int> levels, double[][] predictions, Worker worker) =>
    [
        .. from subject in Enumerable.Range(0, data.Subjects)
           where levels[subject] >= 0
           group subject by levels[subject] into level
           orderby level.Key
           select Level(level.Key, [.. level], predictions, worker),
    ];

    private Func<double[]?, double[]> Card(double[] predicted, int repeat) => data.HasEvents
        ? new SurvivalScorecard(data.Response, predicted, folds[repeat], data.Weights).Score
        : Scorecard.Of(tuning.Family, data, predicted, trainingMeans[repeat]);

    private LevelPerformance Level(int level, int[] subjects, double[][] predictions, Worker worker)
    {
        if (subjects.Length < FewestInLevel)
        {
            return new LevelPerformance(level, subjects.Length, samples: null, "too few subjects");
        }

        Dataset own = data.Select(subjects);
        CrossValidationOptions within = tuning with { Groups = Labels.Select(tuning.Groups, subjects) };
        int[][] ownFolds = Array.ConvertAll(folds, repeat => Labels.Select(repeat, subjects)!);
        MetricSamples samples = new HeldOutScoring(own, within, Rows(trainingMeans), ownFolds).Sample(Rows(predictions), worker);
        return new LevelPerformance(level, subjects.Length, samples, Shortfall(own));

        double[][] Rows(double[][] repeats) => Array.ConvertAll<double[], double[]>(
            repeats, values => [.. subjects.SelectMany(i => values.Skip(i * data.ResponseCount).Take(data.ResponseCount))]);
    }

    private string? Shortfall(Dataset level)
    {
        if (level.HasEvents)
        {
            return level.Response.Any(EventTimes.IsEvent) ? null : "no events";
        }

        int values = level.LeadingResponse().Distinct().Count();
        if (values == 1)
        {
            return level.HasIndicators || tuning.Family == Family.Binomial ? "one class" : "one value";
        }

        return level.HasIndicators && values < level.ResponseCount ? "lacks a class" : null;
    }
}
