using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class MomentTests
{
    [Theory]
    [InlineData(Precision.Double, 0, 301)]
    [InlineData(Precision.Double, 1e7, 2050)]
    [InlineData(Precision.Single, 10, 30)]
    public void One_read_gives_the_moments_of_two(Precision precision, double level, int subjects)
    {
        Sample sample = Sample.Draw(Family.Gaussian, subjects, regions: 6).WithWeightsAndOffset().WithMissingRegions();
        double Stored(double entry) => precision == Precision.Single ? (float)(entry + level) : entry + level;
        sample = sample with { Matrices = [.. sample.Matrices.Select(Stored)] };
        using var worker = new Worker { Threads = 2 };

        var problem = TrainingProblem.Checked(sample.ToDataset(precision), Family.Gaussian, worker);

        double spread = 0;
        for (int entry = 0; entry < sample.Size; entry++)
        {
            int[] present =
                [.. Enumerable.Range(0, subjects).Where(i => !double.IsNaN(sample.Matrices[(i * sample.Size) + entry]))];
            double Value(int subject) => sample.Matrices[(subject * sample.Size) + entry] - level;
            double Weighed(Func<int, double> term) => present.Sum(subject => problem.Weights[subject] * term(subject));
            double mean = Weighed(Value) / Weighed(_ => 1);
            double[] slopes = [.. problem.Columns.Skip(1).Select(column => Weighed(i => column[i] * (Value(i) - mean)))];
            int place = Triangle.Index(entry / 6, entry % 6);
            spread += Weighed(subject => Math.Pow(Value(subject) - mean, 2));

            Assert.Equal(mean + level, problem.Moments.Mean[place], 1e-14 * (1 + level));
            Close.Equal(slopes, [.. problem.Moments.Loadings.Skip(1).Select(row => row[place])], 1e-12);
        }

        Assert.Equal(spread, problem.Moments.Spread, 1e-12);
    }
}
