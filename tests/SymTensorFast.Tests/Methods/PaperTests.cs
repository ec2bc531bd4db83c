using MathNet.Numerics.Distributions;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class PaperTests
{
    /// <summary>The paper's Example 3.1: a component that starts at zero.</summary>
    [Fact]
    public void A_zero_component_traps_the_papers_algorithm_and_not_the_default()
    {
        double[] truth = [0, 1, 1, 0], start = [1, 0, 0, 0, 1, 1];

        // The diagonal varies here. Of correlation matrices only the other entry shows, and one component is enough for it.
        SymmetricModel trapped = FitFrom(truth, start, Solver.Paper, diagonalSpread: 1).Model;
        Assert.Single(trapped.Weights);
        Assert.InRange(trapped.ToCoefficients().Zip(truth, (a, b) => Math.Abs(a - b)).Max(), 0.4, 2);
        Close.Equal(truth, FitFrom(truth, start, Solver.Auto, diagonalSpread: 1).Model.ToCoefficients(), 0.05);
    }

    /// <summary>The paper's Example 3.2: the right signs, and factors far from the truth.</summary>
    [Fact]
    public void A_distant_start_traps_the_papers_algorithm_and_not_the_default()
    {
        double[] truth = [1, 1, 1, 0], start = [0, 50, 1, 1, 1, -1];
        FitResult<SymmetricModel> trapped = FitFrom(truth, start, Solver.Paper, diagonalSpread: 0);
        FitResult<SymmetricModel> escaped = FitFrom(truth, start, Solver.Auto, diagonalSpread: 0);

        // With a constant diagonal, the least penalty for the entry of 1 is that of one factor with equal entries.
        Assert.True(escaped.Converged);
        Close.Equal([1, 1, 1, 1], escaped.Model.ToCoefficients(), 0.05);
        Assert.Equal(ConvergenceStatus.Stalled, trapped.Status);
        Assert.InRange(trapped.Objective / escaped.Objective, 1.05, 100);
    }

    [Theory]
    [InlineData(Solver.Paper, Start.Cp, Family.Gaussian, 0.05)]
    [InlineData(Solver.Paper, Start.Spectral, Family.Poisson, 0.1)]
    [InlineData(Solver.Auto, Start.Cp, Family.Gaussian, 0.01)]
    [InlineData(Solver.Auto, Start.Random, Family.Gaussian, 0.01)]
    public void Each_start_and_solver_cross_validates_to_near_the_truth(Solver solver, Start start, Family family, double error)
    {
        var sample = TensorSample.Draw(family, [10, 10], symmetric: true);
        var options =
            new CrossValidationOptions { Family = family, Solver = solver, Start = start, Rank = 2, Shrinkages = [0], Folds = 3 };
        FitResult<SymmetricModel> fit =
            SymmetricRegression.CrossValidate(sample.ToDataset(), options, null, TestContext.Current.CancellationToken).Fit;

        Assert.InRange(sample.RelativeError(fit.Model.ToCoefficients()), 0, error);
        Assert.Equal(solver != Solver.Paper, fit.Converged);
        Assert.Equal(solver == Solver.Paper, fit.Warnings.Any(text => text.Contains("for comparison", StringComparison.Ordinal)));
    }

    private static FitResult<SymmetricModel> FitFrom(double[] truth, double[] start, Solver solver, double diagonalSpread)
    {
        var random = new Random(1);
        double[][] matrices = [.. Normal.Samples(random, 0, 1).Take(3000).Chunk(3).Select(x =>
            new[] { 1 + (diagonalSpread * x[0]), Math.Tanh(x[1]), Math.Tanh(x[1]), 1 + (diagonalSpread * x[2]) })];
        double[] response = [.. matrices.Select(x => x.Zip(truth, (a, b) => a * b).Sum() + Normal.Sample(random, 0, 0.2))];
        using var stack = SymmetricStack.FromDense([.. matrices.SelectMany(x => x)], 1000, 2);
        using var worker = new Worker();
        TrainingProblem problem = TrainingProblem.Checked(new Dataset(stack, response), Family.Gaussian, worker)
            .WithSample([.. Enumerable.Range(0, 1000)], worker);
        var fitter = new Fitter(problem, new Setting(new PathOptions { Solver = solver }, Rank: 2, Shrinkage: 0), worker);
        fitter.Begin(new WarmStart(start));
        return FitReport.Of(fitter, fitter.Search(0.01, new StoppingRule(0.01, 10_000)), 0.01, []).As<SymmetricModel>();
    }
}
