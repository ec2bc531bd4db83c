using CsCheck;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests;

/// <summary>Each kernel against plain loops, at sizes on both sides of every vector width.</summary>
[Trait("Category", "Kernels")]
public sealed unsafe class KernelTests : IDisposable
{
    private readonly Worker _worker = new() { Threads = 3 };

    public void Dispose() => _worker.Dispose();

    [Fact]
    public void The_soft_threshold_follows_its_formula() =>
        Gen.Select(Gen.Double[-3, 3].Array[0, 40], Gen.Double[0, 2], Gen.Double[0, 1]).Sample(
            (point, step, penalty) =>
            {
                double[] slope = [.. point.Select((_, i) => Math.Cos(i))];
                double[] expected = [.. point.Select((x, i) => x - (step * slope[i]))
                    .Select(x => Math.Sign(x) * Math.Max(Math.Abs(x) - (step * penalty), 0))];
                SoftThreshold.Step(point, slope, step, Array.ConvertAll(point, _ => penalty), point);
                Close.Equal(expected, point, 1e-14);
                Assert.Equal(expected.Select(x => x == 0), point.Select(x => x == 0));
            },
            seed: "0000000000001",
            threads: 1);

    [Theory]
    [InlineData(1, 3)]
    [InlineData(3, 5)]
    [InlineData(6, 6)]
    [InlineData(9, 31)]
    [InlineData(5, 130)]
    [InlineData(1031, 8)]
    public void The_pass_gives_predictors_and_the_gradient_of_a_view(int subjects, int regions)
    {
        Sample sample = Sample.Draw(Family.Gaussian, subjects, regions).WithMissingRegions();
        int length = Triangle.Length(regions), padded = Triangle.PaddedLength(regions);
        double[] coefficients = Waves(padded, 1), fill = [.. Waves(length, 2), .. new double[padded - length]];
        int[] order = [.. Enumerable.Range(0, subjects).Reverse()];
        double[][] rows = [.. order.Select(i => Packed(sample, i).Select((x, e) => double.IsNaN(x) ? fill[e] : x).ToArray())];
        double[] predictors = [.. rows.Select(row => row.Zip(coefficients, (x, c) => x * c).Sum())];
        double[] gradient = [.. Enumerable.Range(0, length)
            .Select(e => rows.Select((row, i) => row[e] * new Scorer().Score(i, predictors[i])).Sum())];
        foreach ((Precision precision, double tolerance) in new[] { (Precision.Double, 1e-12), (Precision.Single, 1e-5) })
        {
            using TensorStack stack = sample.ToDataset(precision).Matrices;
            double[] actualPredictors = new double[subjects], actualGradient = new double[padded];
            StackPass.Create(stack.Select(order), fill, _worker)
                .Run(coefficients, new Scorer(), actualPredictors, actualGradient);
            Close.Equal(predictors, actualPredictors, tolerance * Math.Sqrt(length));
            Close.Equal([.. gradient, .. new double[padded - length]], actualGradient, tolerance * Math.Sqrt(length) * subjects);
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 47)]
    [InlineData(20, 48)]
    [InlineData(13, 101)]
    public void The_cross_product_is_A_transposed_times_A(int rows, int columns)
    {
        int stride = CrossProduct.PaddedColumns(columns);
        double[] a = Waves(rows * columns, 3);
        Buffer<float> strips = _worker.Arena.Take<float>(stride * 20), product = _worker.Arena.Take<float>(stride * stride);
        for (int e = 0; e < a.Length; e++)
        {
            strips[CrossProduct.Index(e / columns, e % columns, 20)] = (float)a[e];
        }

        CrossProduct.AddUpper(strips.Start, rows, 20, columns, product.Start);
        CrossProduct.AddUpper(strips.Start, rows, 20, columns, product.Start);
        CrossProduct.MirrorUpper(product.Start, columns, stride);
        (int J, int K)[] cells = [.. Enumerable.Range(0, columns * columns).Select(e => (e / columns, e % columns))];
        Close.Equal(
            [.. cells.Select(cell => 2 * a.Chunk(columns).Sum(row => row[cell.J] * row[cell.K]))],
            [.. cells.Select(cell => (double)product[(cell.J * stride) + cell.K])],
            1e-4);
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void The_panel_product_is_X_times_B_on_the_regions_in_use(Precision precision)
    {
        Sample sample = Sample.Draw(Family.Gaussian, PanelProduct.Lanes, 9).WithMissingRegions();
        using TensorStack stack = sample.ToDataset(precision).Matrices;
        var training = TrainingProblem.Of(new Dataset(stack, sample.Response), Families.Likelihood.Of(Family.Gaussian), _worker);
        var panels = new SubjectPanels(training, [.. Enumerable.Range(0, sample.Subjects)], _worker);
        int[] used = [0, 2, 3, 6, 8];
        float[] factors = [.. Waves(15, 4).Select(value => (float)value)], actual = new float[15 * PanelProduct.Lanes];
        fixed (float* factorStart = factors, destination = actual)
        {
            PanelProduct.Multiply(panels.Panel(0), used, factorStart, destination);
        }

        double Centred(int subject, int j, int k)
        {
            double mean = sample.Matrices.Chunk(81).Select(x => x[(9 * j) + k]).Where(double.IsFinite).Average();
            return sample.Matrices[(81 * subject) + (9 * j) + k] is var x && double.IsNaN(x) ? 0 : x - mean;
        }

        Close.Equal(
            [.. Enumerable.Range(0, actual.Length)
                .Select(e => Math.DivRem(e, PanelProduct.Lanes)).Select(place => used.Select((region, k) =>
                Centred(place.Remainder, used[place.Quotient / 3], region) * factors[(3 * k) + (place.Quotient % 3)]).Sum())],
            [.. actual.Select(value => value * panels.Scale)],
            4e-3);
    }

    [Fact]
    public void Coordinate_sweeps_reach_the_optimum_of_a_lasso()
    {
        const int Size = 21, Stride = 32;
        double[] origin = Waves(Size, 5), slope = Waves(Size, 6), point = [.. origin],
            inverse = [.. Enumerable.Repeat(1 / 1.1, Size)];
        float[] matrix = [.. Enumerable.Range(0, Size * Stride)
            .Select(e => MathF.Pow(0.5f, Math.Abs((e / Stride) - (e % Stride))))];
        float[] product = new float[Stride];
        double[] weights = [.. Enumerable.Repeat(0.6, Size)];
        fixed (double* o = origin, s = slope, x = point, d = inverse, w = weights)
        fixed (float* h = matrix, hd = product)
        {
            var sweep = new CoordinateSweep
            {
                Curvature = h,
                Stride = Stride,
                Origin = o,
                Slope = s,
                InverseDiagonal = d,
                Damping = 0.1,
                Weights = w,
                Point = x,
                Product = hd,
            };
            for (int round = 0; round < 50; round++)
            {
                sweep.Run([.. Enumerable.Range(0, Size)]);
            }
        }

        Assert.InRange(point.Count(value => value == 0), 2, Size - 2);
        Assert.All(Enumerable.Range(0, Size), j =>
        {
            double derivative =
                slope[j] + point.Select((x, k) => (matrix[(j * Stride) + k] + (j == k ? 0.1 : 0)) * (x - origin[k])).Sum();
            Assert.InRange(
                point[j] == 0 ? Math.Abs(derivative) - 0.6 : Math.Abs(derivative + (0.6 * Math.Sign(point[j]))), -1, 1e-5);
        });
    }

    private static double[] Waves(int length, int phase) =>
        [.. Enumerable.Range(0, length).Select(i => Math.Sin(((double)i * i) + phase))];

    private static IEnumerable<double> Packed(Sample sample, int subject) => Enumerable.Range(0, sample.Regions)
        .SelectMany(row => sample.Matrices.Skip((subject * sample.Size) + (row * sample.Regions)).Take(row + 1));

    private sealed class Scorer : IScorer
    {
        public double Score(int subject, double predictor) => Math.Tanh(predictor) + Math.Cos(subject);
    }
}
