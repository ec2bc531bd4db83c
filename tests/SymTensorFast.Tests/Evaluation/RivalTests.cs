using SymTensorFast.Calibration;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests.Evaluation;

/// <summary>R fitted the first 60 subjects of <see cref="PortableStudy"/>, and predicted the next four.</summary>
public sealed class RivalTests : IDisposable
{
    private readonly PortableStudy _study = new();
    private readonly Worker _worker = new();

    public void Dispose()
    {
        _worker.Dispose();
        _study.Dispose();
    }

    /// <summary>glmnet with the covariate's penalty factor at 0, and so with lambda = penalty × 66 / 67.</summary>
    [Theory]
    [InlineData(Family.Gaussian, 0.1, 9, new[] { -0.33481, -0.40729, -0.89403, -0.09669 })]
    [InlineData(Family.Binomial, 0.05, 12, new[] { 0.37065, 0.24640, 0.17298, 0.17657 })]
    [InlineData(Family.Poisson, 0.2, 7, new[] { 2.99614, 2.42542, 2.50856, 2.46168 })]
    [InlineData(Family.Cox, 0.1, 9, new[] { 0, 0.81009, 0.39502, 1.32999 })]
    public void The_lasso_agrees_with_glmnet(Family family, double penalty, int edges, double[] expected)
    {
        FoldPrediction lasso = Lasso(_study.Data(family), family, penalty);
        double origin = family == Family.Cox ? lasso.Values[0] : 0;

        Assert.Equal(edges, lasso.Edges);
        Assert.Equal(expected, lasso.Values.Select(value => value - origin), Within(5e-3));
    }

    /// <summary>One lm an edge, for its p-value given the covariate; then lm on the two sums and the covariate.</summary>
    [Fact]
    public void CPM_agrees_with_regressions_in_R()
    {
        FoldPrediction cpm = Cpm(_study.Data(Family.Gaussian));
        Assert.Equal(4, cpm.Edges);
        Assert.Equal([-0.29216, -0.30283, -0.79725, -0.34072], cpm.Values, Within(1e-5));
    }

    /// <summary>In R, each edge was first replaced by its residual from the training subjects' line on the confound.</summary>
    [Fact]
    public void Both_rivals_remove_confounds_as_a_residualised_copy_would()
    {
        double[] columns = [.. _study.Covariate.Zip(_study.Confound, (z, c) => new[] { z, c }).SelectMany(row => row)];
        Dataset data = new Dataset(_study.Matrices, _study.Data(Family.Gaussian).Response, columns).WithConfounds(1);

        Assert.Equal([-0.65404, -0.51954, -1.05972, -0.16322], Lasso(data, Family.Gaussian, 0.1).Values, Within(2e-3));
        Assert.Equal([-0.55473, -0.52611, -0.82872, -0.63121], Cpm(data).Values, Within(1e-5));
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Gamma)]
    [InlineData(Family.InverseGaussian)]
    [InlineData(Family.Ordinal)]
    [InlineData(Family.Cox)]
    public void Every_contender_finds_three_strong_edges_and_says_how_many_it_uses(Family family)
    {
        using Cohort cohort = new Scenario(family) { Confounded = true, Signal = 1.5, Subjects = 300 }.Draw(1);
        EvaluationResult result = Evaluate(cohort.Data, family, Baselines.Lasso | Baselines.Cpm);

        Assert.All(
            [result.Model, result.Ridge, result.Lasso, result.Cpm],
            contender => Assert.True(contender.Difference(Metric.Deviance, result.CovariatesOnly).Upper < 0));
        Assert.Equal((0, 15), (result.CovariatesOnly.Edges, result.Ridge.Edges));
        Assert.InRange(result.Lasso.Edges, 3, 14);
        Assert.InRange(result.Cpm.Edges, 3, 4);
    }

    [Fact]
    public void Leaving_a_rival_out_changes_nothing_else()
    {
        Dataset data = _study.Data(Family.Gaussian);
        EvaluationResult both = Evaluate(data, Family.Gaussian, Baselines.Lasso | Baselines.Cpm);
        EvaluationResult one = Evaluate(data, Family.Gaussian, Baselines.Cpm);

        Assert.Null(one.Lasso);
        Assert.Equal(both.Cpm.Predictions, one.Cpm.Predictions);
        Assert.Equal(both.Model.Predictions, one.Model.Predictions);
    }

    private static Func<double, double, bool> Within(double tolerance) => (x, y) => Math.Abs(x - y) < tolerance;

    private static EvaluationResult Evaluate(Dataset data, Family family, Baselines baselines)
    {
        var tuning = new CrossValidationOptions { Family = family, Rank = 1, Folds = 3, Shrinkages = [0.03] };
        var options = new EvaluationOptions { Tuning = tuning, Folds = 3, Baselines = baselines };
        return NestedCrossValidation.Evaluate(data, options, null, TestContext.Current.CancellationToken);
    }

    private FoldPrediction Lasso(Dataset data, Family family, double penalty)
    {
        var lasso = new LassoBaseline(Table(data, family), family, _worker);
        return lasso.Predict(lasso.Fit(penalty, []), data.Select([60, 61, 62, 63]));
    }

    private FoldPrediction Cpm(Dataset data) =>
        CpmBaseline.Learn(Table(data, Family.Gaussian), Family.Gaussian, data.Select([60, 61, 62, 63]), _worker);

    private EdgeTable Table(Dataset data, Family family)
    {
        var problem = TrainingProblem.Checked(data.Select([.. Enumerable.Range(0, 60)]), family, _worker);
        return new EdgeTable(problem.Data, problem.Moments.Mean, _worker);
    }
}
