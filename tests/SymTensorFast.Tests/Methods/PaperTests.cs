using MathNet.Numerics.Distributions;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class PaperTests
{
    /// <summary>The paper's Example 3.1: a component that starts at zero.</summary>
    [Fact]
    public void A_zero_component_traps_the_papers_algorithm_and_not_the_default()
    {
        double[] truth = [0, 1, 1, 0], start = [1, 0, 0, 0, 1, 1];
        (SymmetricModel trapped, double error) = FitFrom(truth, start, Solver.Paper);

        Assert.Single(trapped.Weights);
        Assert.InRange(error, 0.4, 2);
        Assert.InRange(FitFrom(truth, start, Solver.Auto).Error, 0, 0.05);
    }

    /// <summary>The paper's Example 3.2: the right signs, and factors far from the truth.</summary>
    [Fact]
    public void A_distant_start_traps_the_papers_algorithm_and_not_the_default()
    {
        double[] truth = [1, 1, 1, 0], start = [0, 50, 1, 1, 1, -1];
        SymmetricModel escaped = FitFrom(truth, start, Solver.Auto).Model;

        Assert.InRange(FitFrom(truth, start, Solver.Paper).Error, 0.1, 2);
        Close.Equal([(1 + Math.Sqrt(5)) / 2, (1 - Math.Sqrt(5)) / 2], [.. escaped.Weights], 0.05);
    }

    [Theory]
    [InlineData(Solver.Paper, Start.Cp, Family.Gaussian, 0.05)]
    [InlineData(Solver.Paper, Start.Spectral, Family.Poisson, 0.1)]
    [InlineData(Solver.Auto, Start.Cp, Family.Gaussian, 0.01)]
    [InlineData(Solver.Auto, Start.Random, Family.Gaussian, 0.01)]
    public void Each_start_and_solver_cross_validates_to_near_the_truth(Solver solver, Start start, Family family, double error)
    {
        var sample = TensorSample.Draw(family, [10, 10], symmetric: true);
        var options = new CrossValidationOptions { Family = family, Solver = solver, Start = start, Rank = 2, Shrinkages = [0], Folds = 3 };
        FitResult<SymmetricModel> fit =
            SymmetricRegression.CrossValidate(sample.ToDataset(), options, null, TestContext.Current.CancellationToken).Fit;

        Assert.InRange(sample.RelativeError(fit.Model.ToCoefficients()), 0, error);
        Assert.Equal(solver != Solver.Paper, fit.Converged);
        Assert.Equal(solver == Solver.Paper, fit.Warnings.Any(text => text.Contains("for comparison", StringComparison.Ordinal)));
    }

    /// <summary>The diagonal varies, since 2 x 2 correlation matrices would identify only the other entry.</summary>
    private static (SymmetricModel Model, double Error) FitFrom(double[] truth, double[] start, Solver solver)
    {
        var random = new Random(1);
        double[][] matrices = [.. Normal.Samples(random, 0, 1).Take(3000).Chunk(3).Select(x => new[] { x[0], x[1], x[1], x[2] })];
        double[] response = [.. matrices.Select(x => x.Zip(truth, (a, b) => a * b).Sum() + Normal.Sample(random, 0, 0.2))];
        using var stack = SymmetricStack.FromDense([.. matrices.SelectMany(x => x)], 1000, 2);
        using var worker = new Worker();
        var problem = Problem.Of(new CheckedData(new Dataset(stack, response), Family.Gaussian, worker).Training, [.. Enumerable.Range(0, 1000)], worker);
        var fitter = Fitter.Create(problem, new Setting(new PathOptions { Solver = solver }, Rank: 2, Shrinkage: 0), worker);
        fitter.StartFrom(start);
        var model = (SymmetricModel)FitReport.Of(fitter, fitter.Search(0.01, new StoppingRule(0.01, 10_000)), 0.01, []).Model;
        return (model, model.ToCoefficients().Zip(truth, (a, b) => Math.Abs(a - b)).Max());
    }
}
