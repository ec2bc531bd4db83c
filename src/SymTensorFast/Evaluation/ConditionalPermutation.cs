using SymTensorFast.Data;
using SymTensorFast.Losses;

namespace SymTensorFast.Evaluation;

/// <summary>
/// For classes and counts, which have no residual to shuffle: each arrangement of the observed responses is drawn as often as
/// the covariates-only model finds it likely, by a Markov chain of trades between random pairs.
/// </summary>
internal sealed class ConditionalPermutation : NullResponses
{
    private const int Sweeps = 100;

    private readonly double[] _predictors;
    private readonly double[] _dispersions;
    private readonly double[] _hub;

    public ConditionalPermutation(Outcome outcome, double[] predictors, ExchangePools pools, SeededRandom random)
        : base(pools)
    {
        _predictors = predictors;
        _dispersions = Array.ConvertAll(pools.Pools, pool => Dispersion(outcome, pool));

        // Every draw starts from one point that is itself a walk away from the data. The data are then just one more
        // such draw, so a chain that mixes slowly costs power and not validity.
        _hub = Walk(outcome.Response, random);
    }

    public override double[] Draw(SeededRandom random) => Walk(_hub, random);

    private double[] Walk(double[] start, SeededRandom random)
    {
        double[] response = [.. start];
        foreach ((int[][] units, double dispersion) in Pools.Pools.Zip(_dispersions))
        {
            int[][] pool = [.. units];
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                random.Shuffle<int[]>(pool);
                for (int pair = 1; pair < pool.Length; pair += 2)
                {
                    if (random.NextDouble() * (1 + Math.Exp(-LogOdds(response, pool[pair - 1], pool[pair]) / dispersion)) < 1)
                    {
                        Pools.Swap(response, pool[pair - 1], pool[pair]);
                    }
                }
            }
        }

        return response;
    }

    /// <summary>Of a trade. With a canonical link, only the products of response and predictor change.</summary>
    private double LogOdds(double[] response, int[] first, int[] second)
    {
        double sum = 0;
        for (int k = 0; k < Values(first); k++)
        {
            sum += (response[first[k]] - response[second[k]]) * (_predictors[second[k]] - _predictors[first[k]]);
        }

        return sum;
    }

    /// <summary>
    /// How much more the units' totals vary than the model says. Relatives who resemble each other, and overdispersed counts,
    /// are weaker evidence against a trade than the likelihood takes them for. One class label can be neither.
    /// </summary>
    private double Dispersion(Outcome outcome, int[][] pool)
    {
        if (pool.Length < 2 || (Values(pool[0]) == 1 && !outcome.Response.AsSpan().ContainsAnyExcept(0, 1)))
        {
            return 1;
        }

        double[] totals = [.. pool.Select(unit =>
            unit.Take(Values(unit)).Sum(subject => outcome.Likelihood.Score(outcome.Response[subject], _predictors[subject])))];
        double expected = pool.Average(unit =>
            unit.Take(Values(unit)).Sum(subject => outcome.Likelihood.Curvature(outcome.Response[subject], _predictors[subject])));
        double dispersion = MathNet.Numerics.Statistics.ArrayStatistics.Variance(totals) / expected;
        return dispersion > 0 && double.IsFinite(dispersion) ? dispersion : 1;
    }

    private int Values(int[] unit) => Pools.OneValueEach ? 1 : unit.Length;
}
