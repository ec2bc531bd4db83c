using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;

namespace SymTensorFast.Tests.Evaluation;

public class MetricTests
{
    [Fact]
    public void Metrics_of_two_classes_agree_with_their_definitions() =>
        Gen.Select(Gen.Int[0, 1], Gen.Int[1, 9]).Array[0, 30].Sample(
            pairs =>
            {
                double[] observed = [0, 1, .. pairs.Select(pair => (double)pair.Item1)];
                double[] predicted = [0.4, 0.3, .. pairs.Select(pair => pair.Item2 / 10.0)];
                ILookup<double, double> byClass = observed.Zip(predicted).ToLookup(pair => pair.First, pair => pair.Second);
                double error = observed.Zip(predicted, (y, p) => (y - p) * (y - p)).Average();
                double[] expected =
                [
                    observed.Zip(predicted, (y, p) => -2 * Math.Log(y == 1 ? p : 1 - p)).Average(),
                    error,
                    1 - (error / observed.PopulationVariance()),
                    Correlation.Pearson(observed, predicted),
                    byClass[1].SelectMany(_ => byClass[0], (one, zero) => (Math.Sign(one - zero) + 1) / 2.0).Average(),
                    (byClass[1].Average(p => p > 0.5 ? 1 : 0) + byClass[0].Average(p => p > 0.5 ? 0 : 1)) / 2,
                    double.NaN,
                ];
                Assert.Equal(expected, new Scorecard(Family.Binomial, observed, predicted).Score(), Near);
            },
            seed: "0000000000aa",
            threads: 1);

    [Fact]
    public void A_weight_counts_as_that_many_subjects() => Assert.Equal(
        new Scorecard(Family.Binomial, [0, 0, 0, 1, 1, 1], [0.2, 0.2, 0.7, 0.6, 0.6, 0.6]).Score(),
        new Scorecard(Family.Binomial, [0, 0, 1, 1], [0.2, 0.7, 0.6, 0.1]).Score([2, 1, 3, 0]),
        Near);

    [Fact]
    public void An_interval_is_as_wide_as_the_number_of_groups_warrants()
    {
        double[] errors = [.. Normal.Samples(new Random(1), 0, 1).Take(400)];
        double width = 2 * 1.96 * errors.Select(error => error * error).StandardDeviation() / Math.Sqrt(errors.Length);
        double[] scans = [.. errors.SelectMany(error => Enumerable.Repeat(error, 4))];

        Assert.InRange(Width([.. scans.Select((_, scan) => scan / 4)]) / width, 0.93, 1.07);
        Assert.InRange(Width(null) / width, 0.46, 0.54);

        double Width(int[] groups)
        {
            using var worker = new Worker();
            Estimate estimate = new GroupBootstrap(Labels.Members(groups, scans.Length), null, 1)
                .Sample([new Scorecard(Family.Gaussian, scans, new double[scans.Length]).Score], worker)
                .Estimate(Metric.MeanSquaredError);
            return estimate.Upper - estimate.Lower;
        }
    }

    private static bool Near(double left, double right) => left.Equals(right) || Math.Abs(left - right) < 1e-10;
}
