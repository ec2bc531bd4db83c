using SymTensorFast.Data;
using SymTensorFast.Transforms;

namespace SymTensorFast.Tests;

public class TransformTests
{
    private static readonly double[] Correlations = [1, 0.8, 0.3, -0.2, 0.8, 1, 0.5, 0.1, 0.3, 0.5, 1, 0.4, -0.2, 0.1, 0.4, 1];

    /// <summary>Its eigenvalues are 1.9, 1.9, 1 and -0.8.</summary>
    private static readonly double[] Indefinite = [1, 0.9, 0.9, 0, 0.9, 1, -0.9, 0, 0.9, -0.9, 1, 0, 0, 0, 0, 1];

    /// <summary>The lower triangle of scipy.linalg.sqrtm(C).</summary>
    private static readonly double[] Root =
    [
        0.87401353334567, 0.44983182735368, 0.85795168698831, 0.12176479751475, 0.24053653426107,
        0.93956476260677, -0.13756818205696, 0.06092951320374, 0.21102977666563, 0.96583074245271,
    ];

    /// <summary>Of scipy.linalg.logm(I + C / 0.4).</summary>
    private static readonly double[] Log =
    [
        1.02283935306641, 0.64538586371694, 0.99228641323989, 0.15899351948162, 0.33357836209114,
        1.13257533577401, -0.21079112157874, 0.08606754591595, 0.30703500629107, 1.1869820753451,
    ];

    /// <summary>Of the root of C without its second region.</summary>
    private static readonly double[] RootOfThree =
    [
        0.97820246719339, double.NaN, double.NaN, 0.16833436445839, double.NaN,
        0.96134653939222, -0.12158731397291, double.NaN, 0.21789073624407, 0.96836984264271,
    ];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(1e-8)]
    [InlineData(1e6)]
    public void Root_and_log_agree_with_SciPy_in_any_unit(double unit)
    {
        double[] scaled = [.. Correlations.Select(value => unit * value)];

        Close.Equal(Root, [.. Apply(Transform.Root, scaled)[0].Select(value => value / Math.Sqrt(unit))], 1e-13);
        Close.Equal(Log, Apply(Transform.Log, scaled)[0], 1e-13);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(double.NaN, false)]
    [InlineData(0, true)]
    [InlineData(double.NaN, true)]
    public void The_diagonal_is_restored_and_Fishers_z_undone(double diagonal, bool fisherZ) =>
        Close.Equal(Root, Apply(Transform.Root, Rewrite(Correlations, diagonal, fisherZ))[0], 1e-13);

    [Fact]
    public void A_subject_whose_z_values_are_all_small_is_treated_like_the_others()
    {
        double[] weak = [.. Correlations.Select((value, i) => i % 5 == 0 ? 1 : value / 2)];
        using SymmetricStack z = Stack(Rewrite(weak, 0, true), Rewrite(Correlations, 0, true));
        var model = (SymmetricModel)Model().WithTransform(Transform.Log, z);

        Close.Equal(Apply(Transform.Log, weak)[0], Rows(StackTransform.Apply(z, Transform.Log, 1, Token))[0], 1e-13);
        Assert.Equal(model.PredictOne(weak), model.PredictOne(Rewrite(weak, 0, true)), 1e-13);
        Assert.Contains("Fisher z", model.Basics.Transform.Caveat, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(0, true)]
    public void A_missing_region_stays_missing_and_the_rest_is_transformed_without_it(double diagonal, bool fisherZ)
    {
        double[] lacking = [.. Correlations.Select((value, i) => i / 4 == 1 || i % 4 == 1 ? double.NaN : value)];
        double[][] rows = Apply(Transform.Root, Rewrite(lacking, diagonal, fisherZ), Rewrite(Correlations, diagonal, fisherZ));

        Close.Equal(RootOfThree, rows[0], 1e-13);
    }

    [Fact]
    public void Log1p_keeps_small_entries_exact_and_missing_ones_missing()
    {
        using var counts = DenseStack.FromDense([0, 1e-20, Math.E - 1, 1e6, double.NaN, 3], 1, [2, 3], allowMissing: true);
        double[] row = Rows(StackTransform.Apply(counts, Transform.Log1p, 1, Token))[0];

        Close.Equal([0, 0, 1, Math.Log(1_000_001), double.NaN, Math.Log(4)], row, 1e-14);
        Assert.Equal(1e-20, row[1]);
        Assert.Throws<InputException>(() => StackTransform.Apply(counts, Transform.Root, 1, Token));
        Assert.Throws<InputException>(() => Apply(Transform.Log1p, [.. Correlations.Select(value => 5 * value)]));
    }

    [Theory]
    [InlineData(2, 40, Precision.Single)]
    [InlineData(3, 120, Precision.Double)]
    [InlineData(4, 270, Precision.Single)]
    [InlineData(15, 40, Precision.Double)]
    public void Rounded_matrices_of_low_rank_are_accepted_on_any_threads(int decimals, int regions, Precision precision)
    {
        var random = new Random(decimals);
        using var stack = new SymmetricStack(3, regions, precision);
        double[] matrix = new double[regions * regions];
        for (int subject = 0; subject < 3; subject++)
        {
            Connectivity.Compute([.. Enumerable.Range(0, 12 * regions).Select(_ => random.NextDouble())], regions, matrix);
            stack.SetMatrix(subject, [.. matrix.Select(value => Math.Round(value, decimals))]);
        }

        double[][] rows = Rows(StackTransform.Apply(stack, Transform.Root, 1, Token));
        double square = Enumerable.Range(0, regions).Sum(k => rows[2][Triangle.Index(0, k)] * rows[2][Triangle.Index(k, 1)]);

        Assert.Equal(matrix[1], square, Math.Max(1e-12, 2 * Math.Pow(10, -decimals)));
        Assert.Equal(rows, Rows(StackTransform.Apply(stack, Transform.Root, 3, Token)));
        Assert.Equal([Transform.None, Transform.Root, Transform.Log], StackTransform.Suitable(stack, 2, Token));
    }

    [Fact]
    public void An_indefinite_matrix_is_refused_by_subject()
    {
        var refusal = Assert.Throws<InputException>(() => Apply(Transform.Log, Correlations, Indefinite, Indefinite));

        Assert.All(
            ["subject 1 ", "positive semi-definite", "-0.8", "--transform none"],
            part => Assert.Contains(part, refusal.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Auto_is_offered_only_what_every_subject_can_take()
    {
        double[] binary = [0, 1, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0];

        Assert.Equal([Transform.None], Suitable(Correlations, Indefinite));
        Assert.Equal([Transform.None], Suitable(binary));
        Assert.Equal([Transform.None, Transform.Log1p], Suitable([.. binary.Select(value => 300 * value)]));
        Assert.Equal([Transform.None, Transform.Root, Transform.Log], Suitable(Rewrite(Correlations, 0, true)));
        Assert.Throws<InputException>(() => Apply(Transform.Auto, Correlations));
    }

    [Fact]
    public void A_model_applies_its_transform_once_and_without_allocating()
    {
        using SymmetricStack raw = Stack(Correlations);
        using TensorStack roots = StackTransform.Apply(raw, Transform.Root, 1, Token);
        var model = (SymmetricModel)Model().WithTransform(Transform.Root, raw);
        double expected = 1 + (2 * ((0.36 * Root[0]) + (0.96 * Root[1]) + (0.64 * Root[2])));
        double[] infinite = Rewrite(Correlations, double.PositiveInfinity, true);
        infinite[5] = Math.Atanh(Math.BitDecrement(1));
        double[] found = new double[5];

        long Predict()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            model.Predict(raw, [], found.AsSpan(0, 1));
            model.Predict(roots, [], found.AsSpan(1, 1));
            model.Score(raw, found.AsSpan(2, 1));
            found[3] = model.PredictOne(Correlations);
            found[4] = model.PredictOne(infinite);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Predict();
        Assert.Equal(0, Math.Min(Predict(), Predict()));
        Close.Equal([expected, expected, expected - 1, expected, expected], found, 1e-12);
        Assert.Equal(Transform.Root, model.Transform);
        Close.Equal(Root, Rows(StackTransform.Apply(roots, Transform.Root, 1, Token))[0], 1e-13);
        Assert.Throws<InputException>(() => StackTransform.Apply(roots, Transform.Log, 1, Token));
    }

    private static SymmetricModel Model() =>
        new(Family.Gaussian, 4, 1, [], [2], [[0.6, 0.8, 0, 0]], 0, 0, [.. new double[10]]);

    private static double[] Rewrite(double[] matrix, double diagonal, bool fisherZ)
    {
        IEnumerable<double> edges = fisherZ ? matrix.Select(Math.Atanh) : matrix;
        return [.. edges.Select((value, i) => i % 5 == 0 ? diagonal : value)];
    }

    private static SymmetricStack Stack(params double[][] matrices) =>
        SymmetricStack.FromDense([.. matrices.SelectMany(matrix => matrix)], matrices.Length, 4, allowMissing: true);

    private static double[][] Apply(Transform transform, params double[][] matrices)
    {
        using SymmetricStack stack = Stack(matrices);
        return Rows(StackTransform.Apply(stack, transform, 2, Token));
    }

    private static Transform[] Suitable(params double[][] matrices)
    {
        using SymmetricStack stack = Stack(matrices);
        return StackTransform.Suitable(stack, 2, Token);
    }

    /// <summary>Disposes the stack.</summary>
    private static double[][] Rows(TensorStack stack)
    {
        using (stack)
        {
            double[][] rows = new double[stack.Subjects][];
            for (int subject = 0; subject < rows.Length; subject++)
            {
                rows[subject] = new double[stack.Layout.Length];
                stack.CopyPackedTo(subject, rows[subject]);
            }

            return rows;
        }
    }
}
