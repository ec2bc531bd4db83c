using CsCheck;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Forms;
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

    [Fact]
    public void An_order_statistic_is_that_of_a_sort() =>
        Gen.Int[-6, 6].Select(value => value / 2.0).Array[1, 40].Sample(
            values => Assert.Equal(
                values.OrderDescending(),
                values.Select((_, place) => OrderStatistic.Largest([.. values], place + 1, _worker.Arena))),
            seed: "0000000000001",
            threads: 1);

    [Fact]
    public void The_binomial_loss_by_vectors_is_that_of_each_subject()
    {
        double[] etas = [0, -0.0, 1e-9, -800, 800, 40, -40, .. Waves(30, 1).Select(wave => 5 * wave)];
        double[] response = [.. etas.Select((_, i) => i % 3 / 2.0)];
        double[] scores = new double[etas.Length];
        var likelihood = new BinomialLikelihood();
        var state = new LinearState(default, default, _worker.Arena.Take<double>(37), _worker.Arena.Take<double>(37));
        etas.CopyTo(state.Predictors.Span);

        double loss = likelihood.Evaluate(new(response, 1, [.. etas.Select(_ => 1.0)]), state, scores, _worker.Arena);

        Assert.Equal(response.Zip(etas, likelihood.Loss).Sum(), loss, 1e-11);
        Close.Equal([.. response.Zip(etas, likelihood.Score)], scores, 1e-14);
        Close.Equal([.. response.Zip(etas, likelihood.Curvature)], [.. state.Curvatures.Span], 1e-14);
    }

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

        for (int strip = 0; strip < stride / CrossProduct.Strip; strip++)
        {
            CrossProduct.AddStrip(strips.Start, rows, 20, columns, strip, product.Start);
            CrossProduct.AddStrip(strips.Start, rows, 20, columns, strip, product.Start);
        }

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
    public void The_factor_products_are_X_times_B_and_its_quadratic_forms(Precision precision)
    {
        Sample sample = Sample.Draw(Family.Gaussian, Panel.Lanes, 9).WithMissingRegions();
        using TensorStack stack = sample.ToDataset(precision).Matrices;
        var panels = new SubjectPanels(Problem(stack, sample), [.. Enumerable.Range(0, sample.Subjects)], _worker);
        double[] factors = [.. Waves(27, 4).Select((value, i) => i % 4 == 1 ? 0 : value)];
        int[] entries = [.. Enumerable.Range(0, 27).Where(i => i % 8 != 1)];
        double[][] centred = Centred(sample);
        double Product(int subject, int entry) =>
            Enumerable.Range(0, 9).Sum(k => centred[subject][(entry % 9 * 9) + k] * factors[(entry / 9 * 9) + k]);
        double Form(int subject, int vector) =>
            Enumerable.Range(9 * vector, 9).Sum(entry => factors[entry] * Product(subject, entry));

        var products = new FactorProducts();
        products.SetEntries(factors, 9, entries, _worker.Arena);
        Close.Equal([.. entries.SelectMany(entry => centred.Select((_, i) => Product(i, entry)))], Features(), 4e-3);
        products.SetQuadraticForms(factors, 9, _worker.Arena);
        Close.Equal(
            [.. Enumerable.Range(0, 3).SelectMany(vector => centred.Select((_, i) => Form(i, vector)))], Features(), 1e-2);

        double[] Features()
        {
            Buffer<float> rows = _worker.Arena.Take<float>(products.Count * Panel.Lanes);
            products.Add(panels[0], rows.Start, Panel.Lanes);
            return [.. rows.Span.ToArray().Select(value => value * panels.Scale)];
        }
    }

    [Theory]
    [InlineData(5, 3)]
    [InlineData(70, 9)]
    [InlineData(700, 12)]
    public void The_pass_over_panels_gives_predictors_and_the_entries_that_are_wanted(int subjects, int regions)
    {
        Sample sample = Sample.Draw(Family.Gaussian, subjects, regions).WithMissingRegions();
        using TensorStack stack = sample.ToDataset().Matrices;
        var panels = new SubjectPanels(Problem(stack, sample), [.. Enumerable.Range(0, subjects).Reverse()], _worker);
        int[] set = [.. Enumerable.Range(0, subjects).Where(i => i % 3 != 1 && i / 64 != 1)];
        int length = Triangle.Length(regions);
        double[] coefficients =
            [.. Waves(stack.Layout.PaddedLength, 1).Select((value, e) => e % 5 == 2 || e >= length ? 0 : value)];
        Sample centred = sample with { Matrices = [.. Centred(sample).SelectMany(matrix => matrix)] };
        double[][] rows = [.. set.Select(i => Packed(centred, i).ToArray())];
        double[] predictors = [.. rows.Select(row => row.Zip(coefficients, (x, c) => x * c).Sum())];
        int[] wanted = [.. Enumerable.Range(0, length).Where(e => e % 3 != 0)];

        var pass = new PanelPass(PanelView.Of(panels, set), set.Length, stack.Layout, _worker);
        foreach (int[] entries in new[] { wanted, [] })
        {
            double[] actual = new double[set.Length];
            double[] gradient = new double[coefficients.Length];
            pass.Run(coefficients, new Scorer(), actual, gradient, entries);

            Close.Equal(predictors, actual, 2e-3 * Math.Sqrt(length));
            Close.Equal(
                [.. wanted.Select(e => rows.Select((row, i) => row[e] * new Scorer().Score(i, actual[i])).Sum())],
                [.. wanted.Select(e => gradient[e])],
                2e-3 * Math.Sqrt(subjects));
        }
    }

    [Theory]
    [InlineData(1, 32)]
    [InlineData(13, 96)]
    [InlineData(50, 800)]
    public void Row_products_are_A_times_A_transposed(int count, int length)
    {
        double[][] a = [.. Waves(count * length, 3).Chunk(length)];
        Buffer<float> rows = _worker.Arena.Take<float>(60 * length);
        Buffer<float> square = _worker.Arena.Take<float>(60 * 60);
        a.SelectMany(row => row).Select(value => (float)value).ToArray().CopyTo(rows.Span);

        RowProducts.AddUpper(rows.Start, count, length, square.Start, 60);

        (int J, int K)[] cells = [.. Enumerable.Range(0, count).SelectMany(k => Enumerable.Range(0, k + 1).Select(j => (j, k)))];
        Close.Equal(
            [.. cells.Select(cell => a[cell.J].Zip(a[cell.K], (x, y) => x * y).Sum())],
            [.. cells.Select(cell => (double)square[(cell.J * 60) + cell.K])],
            1e-3);
    }

    [Fact]
    public void Coordinate_sweeps_reach_the_optimum_of_a_lasso()
    {
        const int Size = 21, Stride = 32;
        double[] origin = Waves(Size, 5), slope = Waves(Size, 6), point = [.. origin];
        Buffer<float> matrix = _worker.Arena.Take<float>(Size * Stride);
        for (int e = 0; e < matrix.Length; e++)
        {
            matrix[e] = MathF.Pow(0.5f, Math.Abs((e / Stride) - (e % Stride)));
        }

        StepCurvature curvature = new ExplicitCurvature().Of(
            new Hessian(new PaddedSquare(matrix, Size, Stride), 1), _worker.Arena);
        curvature.Clear();
        fixed (double* o = origin, s = slope, x = point, d = Enumerable.Repeat(1.1, Size).ToArray())
        fixed (double* w = Enumerable.Repeat(0.6, Size).ToArray())
        {
            var sweep = new CoordinateSweep { Origin = o, Slope = s, Diagonal = d, Damping = 0.1, Weights = w, Point = x };
            for (int round = 0; round < 50; round++)
            {
                curvature.Sweep(ref sweep, [.. Enumerable.Range(0, Size)]);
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

    private static double[][] Centred(Sample sample)
    {
        double[][] matrices = [.. sample.Matrices.Chunk(sample.Size)];
        double[] mean =
            [.. Enumerable.Range(0, sample.Size).Select(e => matrices.Select(x => x[e]).Where(double.IsFinite).Average())];
        return [.. matrices.Select(matrix => matrix.Select((x, e) => double.IsNaN(x) ? 0 : x - mean[e]).ToArray())];
    }

    private TrainingProblem Problem(TensorStack stack, Sample sample) =>
        TrainingProblem.Of(new Dataset(stack, sample.Response), Likelihood.Of(Family.Gaussian), _worker);

    private static double[] Waves(int length, int phase) =>
        [.. Enumerable.Range(0, length).Select(i => Math.Sin(((double)i * i) + phase))];

    private static IEnumerable<double> Packed(Sample sample, int subject) => Enumerable.Range(0, sample.Regions)
        .SelectMany(row => sample.Matrices.Skip((subject * sample.Size) + (row * sample.Regions)).Take(row + 1));

    private sealed class Scorer : IScorer
    {
        public double Score(int subject, double predictor) => Math.Tanh(predictor) + Math.Cos(subject);
    }
}
