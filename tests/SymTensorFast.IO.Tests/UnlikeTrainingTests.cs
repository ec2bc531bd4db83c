namespace SymTensorFast.IO.Tests;

/// <summary>The warning for new matrices that are unlike those a model was fitted to.</summary>
public sealed class UnlikeTrainingTests : FileTest
{
    private const int Regions = 8;

    private readonly SavedModel _saved;

    public UnlikeTrainingTests()
    {
        string table = "id,y\n" + string.Concat(Enumerable.Range(1, 60).Select(id => $"{id},{id % 7}\n"));
        using Cohort cohort = Load(Draw("train", 60, seed: 1, (edge, _) => edge), table, new() { Response = "y" });
        var fit = SymmetricRegression.Fit(cohort.Dataset, new() { Rank = 1, Penalty = 0.01 }, cancellation: Token);
        cohort.Describe(fit.Model).Save(At("model.json"));
        _saved = SavedModel.Load(At("model.json"));
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(0.3, 0)]
    [InlineData(1, -0.4)]
    public void Another_scale_or_mean_is_compared_with_the_training_data(double scale, double shift) =>
        Warned(Predict(20, (edge, _) => (scale * edge) + shift), "These matrices are unlike the training data", "in training");

    [Fact]
    public void Fisher_z_values_are_told_from_correlations() =>
        Warned(Predict(20, (edge, _) => Math.Atanh(edge)), "unlike the training data");

    [Fact]
    public void One_subject_in_other_units_is_named() =>
        Warned(Predict(20, (edge, id) => id == 13 ? 100 * edge : edge), "1 subject (sub-13", "unlike the training data");

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(100)]
    public void Subjects_like_the_training_ones_raise_no_alarm(int subjects) => Assert.All(
        Enumerable.Range(2, 100 / subjects), seed => Assert.Empty(Predict(subjects, (edge, _) => edge, seed).Warnings));

    private ReadReport Predict(int subjects, Func<double, int, double> change, int seed = 2)
    {
        using var source = MatrixSource.OpenMatrices(Draw("new", subjects, seed, change));
        return _saved.Predict(source, cancellation: Token).Report;
    }

    /// <summary>Edges up to 0.9, around a level that differs between subjects as that of real ones does.</summary>
    private string Draw(string folder, int subjects, int seed, Func<double, int, double> change)
    {
        var random = new Random(seed);
        for (int id = 1; id <= subjects; id++)
        {
            double level = 0.3 + (0.2 * random.NextDouble());
            double[] matrix = new double[Regions * Regions];
            for (int row = 0; row < Regions; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    double entry = row == column ? 1 : change(level + (0.8 * (random.NextDouble() - 0.5)), id);
                    matrix[(row * Regions) + column] = matrix[(column * Regions) + row] = entry;
                }
            }

            Write($"{folder}/sub-{id}.csv", Csv(matrix, Regions));
        }

        return At(folder);
    }
}
