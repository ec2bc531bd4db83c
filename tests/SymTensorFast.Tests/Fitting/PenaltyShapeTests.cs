using SymTensorFast.Penalties;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class PenaltyShapeTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(PenaltyShape.Mcp, 0.5, 0.5 - (0.25 / 6), 5.0 / 6)]
    [InlineData(PenaltyShape.Mcp, -7, 1.5, 0)]
    [InlineData(PenaltyShape.Scad, 0.5, 0.5, 1)]
    [InlineData(PenaltyShape.Scad, -2, ((2 * 3.7 * 2) - 4 - 1) / (2 * 2.7), 1.7 / 2.7)]
    [InlineData(PenaltyShape.Scad, 7, 4.7 / 2, 0)]
    public void A_shape_has_its_published_value_and_slope_in_any_unit(
        PenaltyShape shape, double loading, double value, double weight)
    {
        foreach (double unit in new[] { 1, 1000.0 })
        {
            var penalty = new Concave(shape, 1 / unit, [1 / (unit * unit)]);
            double[] weights = new double[1];
            penalty.Weights([loading * unit], weights);

            Assert.Equal(value, penalty.Value([loading * unit]), 1e-12);
            Assert.Equal(weight, weights[0] * unit, 1e-12);
        }
    }

    [Theory]
    [InlineData(PenaltyShape.Mcp, Method.Symmetric, Solver.Fista)]
    [InlineData(PenaltyShape.Scad, Method.Symmetric, Solver.Newton)]
    [InlineData(PenaltyShape.Mcp, Method.Cp, Solver.Newton)]
    [InlineData(PenaltyShape.Scad, Method.SymmetrizedCp, Solver.Fista)]
    [InlineData(PenaltyShape.Mcp, Method.Tucker, Solver.Newton)]
    public void A_concave_penalty_undoes_most_of_the_bias_of_the_lasso(PenaltyShape shape, Method method, Solver solver)
    {
        bool symmetric = method is Method.Symmetric or Method.SymmetrizedCp;
        var sample = TensorSample.Draw(Family.Gaussian, [7, 7], symmetric);
        var lasso = new FitOptions { Method = method, Solver = solver, Rank = 2, Penalty = 0.03 };
        double Error(FitOptions options)
        {
            FitResult<RegressionModel> fit = TensorRegression.Fit(sample.ToDataset(), options, null, Token);
            Assert.True(fit.Converged);
            return sample.RelativeError(((TensorModel)fit.Model).ToCoefficients());
        }

        Assert.InRange(Error(lasso with { PenaltyShape = shape }) / Error(lasso), 0, 0.5);
    }

    [Fact]
    public void On_two_boxes_MCP_beats_the_lasso_and_BIC_finds_the_rank()
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 1100, seed: 2);
        var data = new Dataset(study.Matrices, study.Response, study.Covariates);
        double Error(PenaltyShape shape) => SymmetricRegression.CrossValidate(data, new() { PenaltyShape = shape }, null, Token)
            .Model.ToCoefficients().Zip(study.Truth.ToArray(), (a, b) => (a - b) * (a - b)).Average();

        Assert.InRange(Error(PenaltyShape.Mcp) / Error(PenaltyShape.Lasso), 0, 0.7);
        Assert.Equal(2,
            SymmetricRegression.CrossValidate(data, new() { Criterion = Criterion.Bic, Ranks = [1, 2, 3, 4] }, null, Token).Rank);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void BIC_counts_the_loadings_and_the_covariates(Family family)
    {
        Sample sample = Sample.Draw(family, 300);
        var options = new CrossValidationOptions { Criterion = Criterion.Bic, Rank = 2, Penalties = [0.02], Tolerance = 1e-6 };

        var result = CrossValidationTests.Run(sample, options);

        double[] means = new double[300];
        result.Model.Predict(sample.ToDataset().Matrices, sample.Covariates, means);
        double fit = family == Family.Gaussian
            ? 300 * Math.Log(means.Zip(sample.Response, (mean, y) => (y - mean) * (y - mean)).Average())
            : -2 * means.Zip(sample.Response, (mean, y) => Math.Log(y == 1 ? mean : 1 - mean)).Sum();
        int parameters = 3 + result.Model.Factors.Sum(factor => factor.Count(loading => loading != 0));
        Assert.Equal(fit + (parameters * Math.Log(300)), 300 * Math.Log(result.Error), 1e-2);
        Assert.Single(result.FoldErrors);
    }
}
