using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class SearchTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void An_automatic_rank_stops_at_the_true_one()
    {
        var result = Select(Sample.Draw(Family.Gaussian, 500), new() { AutoRank = true });
        Assert.Equal(2, result.Model.Weights.Length);
        Assert.Equal([1, 2, 3, 6, 12], result.FoldErrors.Select(error => error.Rank).Distinct().Order());
    }

    [Fact]
    public void An_automatic_rank_rises_to_ridge_regression_for_a_signal_of_full_rank()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 200, regions: 24);
        double Signal(int i) => Enumerable.Range(0, sample.Size)
            .Sum(e => Math.Sin(Math.Pow((e / 24) + 1, 2) * Math.Pow((e % 24) + 1, 2)) * sample.Matrices[(i * sample.Size) + e]);
        sample = sample with { Response = [.. Enumerable.Range(0, 200).Select(Signal)], Covariates = [] };
        var result = Select(sample, new() { AutoRank = true });

        // Ridge regression in closed form, on the centred full matrices.
        Matrix<double> rows = CreateMatrix.DenseOfRowArrays(sample.Matrices.Chunk(sample.Size));
        rows -= CreateMatrix.Dense(200, 200, 1.0 / 200) * rows;
        Matrix<double> kernel = rows * rows.Transpose();
        kernel += CreateMatrix.DenseIdentity<double>(200) * result.Model.Shrinkage * kernel.Trace() / 200;
        double[] expected = [.. rows.Transpose() * kernel.Solve(CreateVector.Dense(sample.Response) - sample.Response.Average())];

        Assert.Equal((24, 0, true), (result.Rank, result.Model.Penalty, result.Fit.Converged));
        Close.Equal(expected, result.Model.ToCoefficients(), 0.01 * expected.Max(Math.Abs));
    }

    [Fact]
    public void One_standard_error_gives_a_sparser_model_within_that_error()
    {
        Sample sample = Sample.Draw(Family.Gaussian, regions: 20);
        var (least, sparse) = (Select(sample, new()), Select(sample, new() { OneStandardError = true }));
        double spread =
            least.FoldErrors.Where(fold => fold.Penalty == least.Model.Penalty && fold.Shrinkage == least.Model.Shrinkage)
            .Select(fold => fold.Error).StandardDeviation();

        Assert.InRange(sparse.Error, least.Error, least.Error + (spread / Math.Sqrt(5)));
        Assert.True(NonZeros(sparse.Model).Count() < NonZeros(least.Model).Count());
    }

    [Theory]
    [InlineData(Solver.Fista)]
    [InlineData(Solver.Newton)]
    public void Relaxing_keeps_the_regions_and_leaves_no_slope_on_them(Solver solver)
    {
        Sample sample = Sample.Draw(Family.Gaussian, 400);
        var options = new FitOptions { Penalty = 0.03, Rank = 2, Solver = solver, Tolerance = 1e-4 };
        SymmetricModel shrunk = FitTests.Fit(sample, options).Model,
            relaxed = FitTests.Fit(sample, options with { Relax = true }).Model;
        double[] predicted = new double[400];
        relaxed.Predict(sample.ToDataset().Matrices, sample.Covariates, predicted);

        Assert.Equal(NonZeros(shrunk), NonZeros(relaxed));
        Assert.All(
            NonZeros(relaxed), place => Assert.Equal(0, Enumerable.Range(0, 400).Average(i => (predicted[i] - sample.Response[i])
            * relaxed.Factors[place.Component].Select((b, k) => b * sample.Matrices[(i * 144) + (place.Region * 12) + k]).Sum()),
                1e-5));
    }

    [Fact]
    public void Relaxing_inside_the_folds_lowers_the_error_on_a_box_shape()
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 1100, seed: 2);
        double Error(bool relax) => SymmetricRegression.CrossValidate(
                new Dataset(study.Matrices, study.Response, study.Covariates),
                new() { Shrinkages = [0], Relax = relax }, null, Token)
            .Model.ToCoefficients().Zip(study.Truth.ToArray(), (a, b) => (a - b) * (a - b)).Average();
        Assert.InRange(Error(relax: true) / Error(relax: false), 0, 0.6);
    }

    private static CrossValidationResult<SymmetricModel> Select(Sample sample, CrossValidationOptions options) =>
        SymmetricRegression.CrossValidate(sample.ToDataset(), options, null, Token);

    private static IEnumerable<(int Component, int Region)> NonZeros(SymmetricModel model) =>
        model.Factors.SelectMany((factor, r) => factor.Index().Where(entry => entry.Item != 0).Select(entry => (r, entry.Index)));
}
