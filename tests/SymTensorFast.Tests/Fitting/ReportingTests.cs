namespace SymTensorFast.Tests;

/// <summary>What a fit says of itself, and what it starts from.</summary>
[Trait("Category", "Fit")]
public class ReportingTests
{
    [Fact]
    public void Relaxing_does_not_hide_a_first_stage_that_stopped_short()
    {
        // The tolerance is a share of the penalty in the first stage, and of the first slope in the refit, which so converges.
        var options = new FitOptions { Penalty = 1e-7, Rank = 2, Relax = true, MaxIterations = 3, Tolerance = 0.5 };

        FitResult<SymmetricModel> fit = FitTests.Fit(Sample.Draw(Family.Gaussian, 400), options);

        Assert.Equal(ConvergenceStatus.IterationLimit, fit.Status);
        Assert.Contains(fit.Warnings, warning => warning.Contains("iteration limit", StringComparison.Ordinal));
    }

    [Fact]
    public void Ridge_regression_names_its_solver_and_admits_stopping_short()
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        var options = new FitOptions { Penalty = 0, Rank = 12, Shrinkage = 0.01 };

        FitResult<SymmetricModel> whole = FitTests.Fit(sample, options);
        FitResult<SymmetricModel> cut = FitTests.Fit(sample, options with { MaxIterations = 2 });

        Assert.Equal((Solver.ConjugateGradient, ConvergenceStatus.Converged), (whole.Solver, whole.Status));
        Assert.Equal(ConvergenceStatus.IterationLimit, cut.Status);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.1, false)]
    public void Classes_that_are_separated_without_a_penalty_get_a_warning(double shrinkage, bool warns)
    {
        FitResult<SymmetricModel> fit = FitTests.Fit(
            Sample.Draw(Family.Binomial, 30), new() { Penalty = 0, Shrinkage = shrinkage });

        Assert.Equal(warns, fit.Warnings.Any(warning => warning.Contains("separates the classes", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4)]
    public void An_earlier_model_leads_to_the_same_minimum_in_fewer_iterations(int? size)
    {
        Dataset data = Sample.Draw(Family.Gaussian, 420).ToDataset();
        var options = new FitOptions { Penalty = 0.01, Rank = 2, Size = size, Tolerance = 1e-3 };
        CancellationToken token = TestContext.Current.CancellationToken;
        SymmetricModel earlier = SymmetricRegression.Fit(data.Select([.. Enumerable.Range(0, 400)]), options, null, token).Model;

        FitResult<SymmetricModel> cold = SymmetricRegression.Fit(data, options, null, token);
        FitResult<SymmetricModel> warm = SymmetricRegression.Fit(data, options with { StartFrom = earlier }, null, token);

        Close.Equal(cold.Model.ToCoefficients(), warm.Model.ToCoefficients(), 1e-3);
        Assert.InRange(warm.Iterations, 1, cold.Iterations - 1);
        Assert.Throws<InputException>(
            () => FitTests.Fit(Sample.Draw(Family.Gaussian, regions: 10), options with { StartFrom = earlier }));
    }

    [Fact]
    public void A_single_fit_reports_progress_that_rises_to_one()
    {
        List<double> shares = [];

        FitTests.Fit(
            Sample.Draw(Family.Gaussian), new() { Penalty = 0.01, Progress = new CrossValidationTests.Listener(shares.Add) });

        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares.Count(share => share is > 0 and < 1), 5, 1000);
        Assert.Equal(1, shares[^1]);
    }
}
