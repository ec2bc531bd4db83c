using SymTensorFast.Data;

namespace SymTensorFast.Families;

/// <summary>
/// Harrell's concordance: of the pairs whose order is known, those that the predictions put in that order. A tie in
/// the predictions counts half. It is prepared once, and then counted under any weights.
/// </summary>
internal sealed class Concordance
{
    private readonly double[] _times;

    /// <summary>Those who share a time and how it ended. The latest come first, and the censored before the rest.</summary>
    private readonly int[][] _ties;

    /// <summary>Each subject's place among the different risks, from 1.</summary>
    private readonly int[] _ranks;

    /// <param name="times">Negated where censored.</param>
    /// <param name="risks">Higher for those who should have their event sooner.</param>
    public Concordance(double[] times, double[] risks)
    {
        double[] different = [.. risks.Distinct().Order()];
        _times = times;
        _ranks = Array.ConvertAll(risks, risk => Array.BinarySearch(different, risk) + 1);
        _ties = [.. Enumerable.Range(0, times.Length)
            .GroupBy(subject => (Time: Math.Abs(times[subject]), IsCensored: !EventTimes.IsEvent(times[subject])))
            .OrderByDescending(tie => tie.Key)
            .Select(tie => tie.ToArray())];
    }

    /// <summary>For an ordinal response, by the expected level.</summary>
    /// <param name="indicators">Row-major, one a level.</param>
    /// <param name="probabilities">In the same layout.</param>
    /// <param name="levels">How many there are.</param>
    public static Concordance OfLevels(double[] indicators, double[] probabilities, int levels) => new(
        [.. indicators.Chunk(levels).Select(row => levels - OrdinalLikelihood.ExpectedLevel(row))],
        [.. probabilities.Chunk(levels).Select(row => OrdinalLikelihood.ExpectedLevel(row))]);

    /// <summary>The weight of the concordant pairs, and of all whose order is known. A pair's is a product.</summary>
    /// <param name="weights">One a subject; null for equal weights.</param>
    public (double Concordant, double Comparable) Count(double[]? weights = null)
    {
        // A Fenwick tree of the weight of those who outlast the time at hand, by rank.
        double[] tree = new double[_ranks.Length + 1];
        double concordant = 0;
        double comparable = 0;
        foreach (int[] tie in _ties)
        {
            foreach (int subject in EventTimes.IsEvent(_times[tie[0]]) ? tie : [])
            {
                double weight = weights?[subject] ?? 1;
                concordant += weight * (UpTo(_ranks[subject] - 1) + UpTo(_ranks[subject])) / 2;
                comparable += weight * UpTo(_ranks.Length);
            }

            foreach (int subject in tie)
            {
                for (int node = _ranks[subject]; node < tree.Length; node += node & -node)
                {
                    tree[node] += weights?[subject] ?? 1;
                }
            }
        }

        return (concordant, comparable);

        double UpTo(int rank)
        {
            double sum = 0;
            for (int node = rank; node > 0; node -= node & -node)
            {
                sum += tree[node];
            }

            return sum;
        }
    }
}
