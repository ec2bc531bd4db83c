namespace SymTensorFast.Tests;

public class PredictOneTests
{
    public static TheoryData<int> Sizes => [2, 3, 5, 8, 17];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_lone_triangle_is_mirrored(int regions)
    {
        SymmetricModel model = Model(regions);
        double[] matrix = Matrix(regions);
        double expected = Expected(model, matrix);
        foreach (double empty in new[] { 0, double.NaN })
        {
            double[] upper = [.. matrix.Select((value, i) => i / regions > i % regions ? empty : value)];
            double[] lower = [.. matrix.Select((value, i) => i / regions < i % regions ? empty : value)];

            Assert.Equal(expected, model.PredictOne(upper, [2]), 1e-12);
            Assert.Equal(expected, model.PredictOne(lower, [2]), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Rounding_is_averaged_and_true_asymmetry_refused(int regions)
    {
        SymmetricModel model = Model(regions);
        double[] matrix = Matrix(regions);
        matrix[1] += 1e-4;
        Assert.Equal(Expected(model, matrix), model.PredictOne(matrix, [2]), 1e-12);

        matrix[1] += 0.1;
        var refusal = Assert.Throws<InputException>(() => model.PredictOne(matrix, [2]));
        Assert.Equal(InputProblem.Asymmetric, refusal.Problem);
        Assert.Contains("(1, 0)", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Floats_predict_as_the_doubles_that_they_stand_for(int regions)
    {
        SymmetricModel model = Model(regions);
        float[] matrix = [.. Matrix(regions).Select(value => (float)value)];
        double expected = Expected(model, [.. matrix.Select(value => (double)value)]);
        float[] covariates = [2];
        float[] predicted = new float[1];
        using var stack = SymmetricStack.FromDenseSingle(matrix, 1, regions);
        model.Predict(stack, covariates, predicted, [0.5f]);

        Assert.Equal(expected, model.PredictOne(matrix, [2.0]), 1e-12);
        Assert.Equal(expected + 0.5, model.PredictOne(matrix, covariates, 0.5), 1e-12);
        Assert.Equal(expected + 0.5, predicted[0], 1e-5);
    }

    [Fact]
    public void Whole_numbers_in_brackets_still_go_to_the_overload_for_doubles()
    {
        const int NotAFloat = (1 << 24) + 1;
        SymmetricModel model = Model(2);

        Assert.Equal(Expected(model, [NotAFloat, 1, 1, 1]), model.PredictOne([NotAFloat, 1, 1, 1], [2]), 1e-6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_score_is_the_weight_times_the_power_of_the_factors_projection(int order)
    {
        // For X = v ∘ ... ∘ v, the score is weight × (factor · v)^order. The second subject is all missing.
        double[] v = [0.5, -1, 2];
        IEnumerable<double> array = [1];
        for (int axis = 0; axis < order; axis++)
        {
            array = array.SelectMany(left => v.Select(right => left * right));
        }

        using var stack = SymmetricStack.FromDense(
            [.. array, .. array.Select(_ => double.NaN)], 2, 3, allowMissing: true, order: order);
        Models.ModelBasics basics = new(Family.Poisson, stack.Layout, 0, 0, [.. Enumerable.Repeat(1.0, stack.Layout.Length)]);
        var model = new SymmetricModel(basics, new(7, []), [3, -2], [[0.6, 0.8, 0], [0, 0, 1]]);
        double[] scores = new double[4];
        model.Score(stack, scores);

        Close.Equal([3 * Math.Pow(-0.5, order), -2 * Math.Pow(2, order), 3 * Math.Pow(1.4, order), -2], scores, 1e-13);
        Assert.Throws<InputException>(() => model.Score(stack, new double[2]));
    }

    /// <summary>Every third region from the third is unused.</summary>
    private static SymmetricModel Model(int regions)
    {
        IEnumerable<double> factor = Enumerable.Range(0, regions).Select(region => region % 3 == 2 ? 0 : Math.Cos(region));
        double[] mean = new double[regions * (regions + 1) / 2];
        return new SymmetricModel(Family.Gaussian, regions, 1, [0.25], [1.5], [[.. factor]], 0, 0, [.. mean]);
    }

    private static double[] Matrix(int regions) =>
        [.. Enumerable.Range(0, regions * regions).Select(i => Math.Sin((1 + (i / regions)) * (1 + (i % regions))))];

    private static double Expected(SymmetricModel model, double[] matrix) =>
        1.5 + matrix.Select(
            (value, i) => 1.5 * value * model.Factors[0][i / model.Regions] * model.Factors[0][i % model.Regions]).Sum();
}
