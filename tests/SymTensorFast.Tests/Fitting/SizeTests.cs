using MathNet.Numerics.LinearAlgebra;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class SizeTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_size_mostly_reaches_the_minimum_of_an_exhaustive_search_and_else_a_near_tie()
    {
        double[] excesses = [.. Enumerable.Range(1, 8).Select(ExcessOverExhaustiveSearch)];

        Assert.All(excesses, excess => Assert.InRange(excess, -1e-6, 0.01));
        Assert.InRange(excesses.Count(excess => excess < 1e-6), 5, 8);
    }

    private static double ExcessOverExhaustiveSearch(int seed)
    {
        // Two true blocks of 4 regions compete for one component of 3.
        Sample sample = Sample.Draw(Family.Gaussian, 80, regions: 9, seed) with { Covariates = [] };
        double found = FitTests.Fit(sample, new() { Rank = 1, Size = 3, Penalty = 0, Tolerance = 1e-5 }).Objective;

        // On three regions, ±b bᵀ gives the three edges any values, so each subset is a plain regression.
        var response = CreateVector.Dense(sample.Response);
        double least = (
            from a in Enumerable.Range(0, 9)
            from b in Enumerable.Range(0, a)
            from c in Enumerable.Range(0, b)
            let design = CreateMatrix.DenseOfRowArrays(
                sample.Matrices.Chunk(81).Select(x => new[] { 1, x[(9 * a) + b], x[(9 * a) + c], x[(9 * b) + c] }))
            select Math.Pow(((design * design.Solve(response)) - response).L2Norm(), 2) / 160).Min();
        return (found / least) - 1;
    }

    [Theory]
    [InlineData(Family.Gaussian, Solver.Newton)]
    [InlineData(Family.Gaussian, Solver.Fista)]
    [InlineData(Family.Binomial, Solver.Newton)]
    [InlineData(Family.Poisson, Solver.Newton)]
    [InlineData(Family.Gamma, Solver.Newton)]
    public void A_size_finds_the_true_regions_with_covariates_weights_and_missing_regions(Family family, Solver solver)
    {
        Sample sample = Sample.Draw(family, 600, regions: 16).WithWeightsAndOffset().WithMissingRegions();

        FitResult<SymmetricModel> fit = FitTests.Fit(
            sample, new() { Rank = 2, Size = 4, Penalty = 0, Shrinkage = 0.01, Solver = solver });

        Assert.True(fit.Converged);
        Assert.Equal(["0 1 2 3", "5 6 7 8"], Members(fit.Model.Factors));
    }

    [Fact]
    public void The_slope_vanishes_on_the_regions_that_are_kept()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 300);
        SymmetricModel model = FitTests.Fit(sample, new() { Rank = 2, Size = 5, Penalty = 0, Tolerance = 1e-6 }).Model;
        double[] predicted = new double[300];
        model.Predict(sample.ToDataset().Matrices, sample.Covariates, predicted);

        Assert.All(model.Factors, factor => Assert.Equal(5, factor.Count(loading => loading != 0)));
        Assert.All(model.Factors, factor => Assert.All(Enumerable.Range(0, 12).Where(j => factor[j] != 0), j => Assert.Equal(
            0,
            predicted.Select(
                (y, i) => (y - sample.Response[i]) * factor.Select((b, k) => b * sample.Matrices[(144 * i) + (12 * j) + k]).Sum())
                .Average(),
            1e-7)));
    }

    [Fact]
    public void Components_that_share_a_budget_find_sizes_of_their_own_in_correlated_matrices()
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(1000, 50, seed: 3);
        int[][] members = [[3, 11, 20, 27, 41], [0, 7, 14, 18, 25, 31, 36, 44, 49]];
        double[] truth = new double[2500];
        foreach ((int[] regions, double weight) in members.Zip([2.0, -1.0]))
        {
            Array.ForEach(regions, j => Array.ForEach(regions, k => truth[(50 * j) + k] = weight * ((j + k) % 2 == 0 ? 1 : -1)));
        }

        double[] matrix = new double[2500];
        double[] response = new double[1000];
        var noise = new SeededRandom(1);
        for (int i = 0; i < 1000; i++)
        {
            cohort.Matrices.CopyMatrixTo(i, matrix);
            response[i] = matrix.Zip(truth, (x, c) => x * c).Sum() + (3 * noise.NextNormal());
        }

        var result = SymmetricRegression.CrossValidate(
            new Dataset(cohort.Matrices, response), new() { AutoSize = true }, null, Token);

        // Folds overlap, so one region that goes with the noise of this very sample can seem to help in all of them.
        Assert.InRange(result.Chosen.TotalSize.Value, 14, 15);
        Assert.Equal(
            members.Select(regions => string.Join(' ', regions)).Order(),
            Members(result.Model.Factors.Select(factor => factor.Select(loading => Math.Abs(loading) > 0.2 ? loading : 0))));
        Assert.Equal((0, 150), (result.SizeCurve[0].Size, result.SizeCurve[^1].Size));
        Assert.Equal(result.CovariatesOnlyError, result.SizeCurve[0].Error, 1e-6 * result.CovariatesOnlyError);
    }

    [Fact]
    public void Noise_gives_an_empty_model()
    {
        double[] noise = [.. Enumerable.Range(0, 200).Select(i => Math.Sin(i * i))];
        Sample sample = Sample.Draw(Family.Gaussian, 200) with { Response = noise };

        Assert.Empty(CrossValidationTests.Run(sample, new() { AutoSize = true }).Model.Weights);
    }

    [Fact]
    public void A_signal_on_every_edge_puts_the_best_budget_at_the_edge_and_says_so()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 400, regions: 40);
        sample = sample with
        {
            Response = [.. sample.Matrices.Chunk(1600).Select(x => x.Select((v, e) => (e + (e / 40)) % 2 == 0 ? v : -v).Sum())],
        };

        var result = CrossValidationTests.Run(sample, new() { AutoSize = true, Rank = 1 });

        Assert.Equal(30, result.Chosen.TotalSize);
        Assert.Contains(result.Fit.Warnings, warning => warning.Contains("30 regions, is the largest", StringComparison.Ordinal));
    }

    [Fact]
    public void A_list_of_sizes_and_an_automatic_rank_choose_among_sparse_models()
    {
        var result = CrossValidationTests.Run(Sample.Draw(Family.Gaussian, 400), new() { Sizes = [2, 4, 8], AutoRank = true });

        Assert.Equal((2, 4), (result.Rank, result.Chosen.Size));
        Assert.Equal([2, 4, 8], result.FoldErrors.Select(cell => cell.Size.Value).Distinct().Order());
    }

    [Fact]
    public void A_list_of_shrinkages_widens_where_its_best_is_at_an_end()
    {
        var result = CrossValidationTests.Run(
            Sample.Draw(Family.Gaussian, 400), new() { Sizes = [4], Rank = 2, Shrinkages = [3, 10] });

        Assert.InRange(result.Model.Shrinkage, 1e-5, 1);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(2, 3)]
    public void A_size_suits_higher_orders_and_several_responses(int order, int outputs)
    {
        var sample = TensorSample.Draw(Family.Gaussian, [.. Enumerable.Repeat(6, order)], symmetric: true, outputs: outputs);

        RegressionModel model = TensorRegression.Fit(
            sample.ToDataset(), new() { Rank = 2, Size = 2, Penalty = 0 }, null, Token).Model;

        Assert.Equal(
            ["0 1", "4 5"], Members(model is JointModel joint ? joint.Parts[0].Factors : ((SymmetricModel)model).Factors));
    }

    [Fact]
    public void A_component_that_repeats_another_is_dropped()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 300);
        SymmetricModel one = FitTests.Fit(sample, new() { Rank = 1, Size = 4, Penalty = 0 }).Model;
        using var worker = new Worker();
        TrainingProblem problem = TrainingProblem.Checked(sample.ToDataset(), Family.Gaussian, worker)
            .WithSample([.. Enumerable.Range(0, 300)], worker);
        var fitter = new Fitter(
            problem, new Setting(new PathOptions(), Rank: 2, Shrinkage: 0) { Size = new SizeLimit(4, false) }, worker);
        double[] half = [.. one.Factors[0].Select(loading => loading * Math.Sqrt(Math.Abs(one.Weights[0]) / 2))];
        double sign = Math.Sign(one.Weights[0]);
        fitter.Begin(new WarmStart([.. half, .. half, sign, sign]));

        fitter.Polish(0, new StoppingRule(0.01, 100));

        double[][] factors = [.. fitter.Iterate.Loadings.Span.ToArray().Chunk(12).Where(factor => factor.Any(b => b != 0))];
        Assert.Equal(Members(factors).Distinct(), Members(factors));
    }

    [Fact]
    public void A_size_above_the_regions_is_no_limit()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 300);
        var options = new FitOptions { Rank = 2, Penalty = 0, Shrinkage = 0.1, Tolerance = 1e-5 };

        Close.Equal(
            FitTests.Fit(sample, options).Model.ToCoefficients(),
            FitTests.Fit(sample, options with { Size = 99 }).Model.ToCoefficients(),
            1e-3);
    }

    [Theory]
    [InlineData(0, Solver.Auto, Method.Symmetric, "The size is 0")]
    [InlineData(4, Solver.Paper, Method.Symmetric, "paper's solver cannot limit")]
    [InlineData(4, Solver.Auto, Method.Cp, "Only the symmetric method")]
    public void A_size_that_cannot_apply_is_refused(int size, Solver solver, Method method, string cause)
    {
        var options = new FitOptions { Size = size, Solver = solver, Method = method, Penalty = 0 };

        var error = Assert.Throws<InputException>(
            () => TensorRegression.Fit(Sample.Draw(Family.Gaussian).ToDataset(), options, null, Token));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    private static string[] Members<TFactor>(IEnumerable<TFactor> factors)
        where TFactor : IEnumerable<double> =>
        [.. factors.Select(
            factor => string.Join(' ', factor.Index().Where(one => one.Item != 0).Select(one => one.Index))).Order()];
}
