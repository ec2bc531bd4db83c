using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Resamples whole groups with replacement. Every predictor gets the same resamples, so that they can be compared.
/// </summary>
internal sealed class GroupBootstrap(int[][] groups, double[]? weights, long seed)
{
    private const int Resamples = 2000;

    private readonly int _subjects = groups.Sum(group => group.Length);

    /// <summary>
    /// The share of resamples beyond each end of a 95% interval. It is 2.5% for many groups, and less for few, such as sites,
    /// by as much as a t interval is wider than a normal one.
    /// </summary>
    public double Tail { get; } = groups.Length < 2
        ? double.NaN
        : Normal.CDF(0, 1, -Math.Sqrt(groups.Length / (groups.Length - 1.0)) * StudentT.InvCDF(0, 1, groups.Length - 1, 0.975));

    /// <param name="repeats">For each repeat, one predictor's metrics under some weights.</param>
    /// <param name="worker">The threads to use.</param>
    public MetricSamples Sample(Func<double[]?, double[]>[] repeats, Worker worker)
    {
        // One group has no other to be replaced by, and so no interval.
        int count = groups.Length < 2 ? 0 : Resamples;
        return new(this, Mean(repeats, weights), worker.Map(count, (resample, _) => Mean(repeats, Weights(resample))));
    }

    private static double[] Mean(Func<double[]?, double[]>[] repeats, double[]? weights)
    {
        double[] sum = new double[Scorecard.Metrics];
        Array.ForEach(repeats, repeat => TensorPrimitives.Add(sum, repeat(weights), sum));
        TensorPrimitives.Divide(sum, repeats.Length, sum);
        return sum;
    }

    private double[] Weights(int resample)
    {
        SeededRandom random = Streams.Of(seed, Streams.Purpose.Bootstrap, resample);
        double[] drawn = new double[_subjects];
        for (int draw = 0; draw < groups.Length; draw++)
        {
            foreach (int subject in groups[random.Next(groups.Length)])
            {
                drawn[subject] += weights?[subject] ?? 1;
            }
        }

        return drawn;
    }
}
