using SymTensorFast.Families;

namespace SymTensorFast.Evaluation;

/// <summary>
/// The deviance and concordance of a Cox model's held-out predictions. Each fold's model has a baseline hazard of its own,
/// so subjects are compared only within their fold.
/// </summary>
internal sealed class SurvivalScorecard
{
    private readonly Fold[] _folds;

    /// <param name="times">Negated where censored.</param>
    /// <param name="risks">The linear predictors.</param>
    /// <param name="folds">The fold that held out each subject.</param>
    /// <param name="weights">The subjects' own, before any resampling; null for equal weights.</param>
    public SurvivalScorecard(double[] times, double[] risks, int[] folds, double[]? weights = null) =>
        _folds = Array.ConvertAll(Labels.Members(folds, times.Length), subjects => Fold.Of(subjects, times, risks, weights));

    /// <inheritdoc cref="Scorecard.Score"/>
    public double[] Score(double[]? weights = null)
    {
        double total = 0, deviance = 0, concordant = 0, comparable = 0;
        foreach (Fold fold in _folds)
        {
            double[] own = Array.ConvertAll(fold.Subjects, subject => weights?[subject] ?? 1);
            double weight = own.Sum();
            (double Concordant, double Comparable) pairs = fold.Concordance.Count(own);
            total += weight;
            deviance += weight > 0 ? weight * CoxLikelihood.Deviance(fold.Times, fold.Risks, own, fold.PerfectLosses) : 0;
            concordant += pairs.Concordant;
            comparable += pairs.Comparable;
        }

        double[] scores = Scorecard.Undefined();
        scores[(int)Metric.Deviance] = deviance / total;
        scores[(int)Metric.Concordance] = concordant / comparable;
        return scores;
    }

    private sealed record Fold(int[] Subjects, double[] Times, double[] Risks, double[] Weights)
    {
        public Concordance Concordance { get; } = new(Times, Risks);

        public double[] PerfectLosses { get; } = new RiskSets(Times, Weights).PerfectLosses();

        public static Fold Of(int[] subjects, double[] times, double[] risks, double[]? weights) => new(
            subjects,
            Array.ConvertAll(subjects, i => times[i]),
            Array.ConvertAll(subjects, i => risks[i]),
            Array.ConvertAll(subjects, i => weights?[i] ?? 1));
    }
}
