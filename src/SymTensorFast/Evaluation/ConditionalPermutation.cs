using MathNet.Numerics.Statistics;
using SymTensorFast.Data;

namespace SymTensorFast.Evaluation;

/// <summary>
/// For classes, counts and times, which have no residual to shuffle: each arrangement of the observed responses is drawn as
/// often as the covariates-only model finds it likely, by a Markov chain of trades between random pairs.
/// </summary>
internal sealed class ConditionalPermutation : NullResponses
{
    private const int Sweeps = 100;

    private readonly NullModel _model;
    private readonly double[] _dispersions;
    private readonly double[] _hub;

    public ConditionalPermutation(Dataset data, NullModel model, ExchangePools pools, SeededRandom random)
        : base(pools)
    {
        _model = model;
        _dispersions = Array.ConvertAll(pools.Pools, pool => Dispersion(data, pool));

        // Every draw starts from one point that is itself a walk away from the data. The data are then just one more
        // such draw, so a chain that mixes slowly costs power and not validity.
        _hub = Walk(data.Response, random);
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
                    double logOdds = LogOdds(response, pool[pair - 1], pool[pair]) / dispersion;
                    if (random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1)
                    {
                        Pools.Swap(response, pool[pair - 1], pool[pair]);
                    }
                }
            }
        }

        return response;
    }

    /// <summary>Of a trade.</summary>
    private double LogOdds(double[] response, int[] first, int[] second)
    {
        double sum = 0;
        for (int k = 0; k < Values(first); k++)
        {
            for (int output = 0; output < Pools.Width; output++)
            {
                int one = (first[k] * Pools.Width) + output;
                int other = (second[k] * Pools.Width) + output;
                sum += _model.LogLikelihood(response[one], other) - _model.LogLikelihood(response[one], one);
                sum += _model.LogLikelihood(response[other], one) - _model.LogLikelihood(response[other], other);
            }
        }

        return sum;
    }

    /// <summary>
    /// How much more the units' totals vary than the model says. Relatives who resemble each other, and overdispersed counts,
    /// are weaker evidence against a trade than the likelihood takes them for. One class or time can be neither.
    /// </summary>
    private double Dispersion(Dataset data, int[][] pool)
    {
        if (pool.Length < 2 || (Values(pool[0]) == 1 && (data.HasEvents || !data.Response.AsSpan().ContainsAnyExcept(0, 1))))
        {
            return 1;
        }

        double Total(int[] unit, int output, Func<double, int, double> term) => unit.Take(Values(unit))
            .Select(subject => (subject * Pools.Width) + output)
            .Sum(place => term(data.Response[place], place));
        IEnumerable<int> outputs = Enumerable.Range(0, Pools.Width);
        double dispersion = outputs.Sum(output => pool.Select(unit => Total(unit, output, _model.Score)).Variance())
            / outputs.Sum(output => pool.Average(unit => Total(unit, output, _model.Curvature)));
        return dispersion > 0 && double.IsFinite(dispersion) ? dispersion : 1;
    }

    private int Values(int[] unit) => Pools.OneValueEach ? 1 : unit.Length;
}
