using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Fitting;
using SymTensorFast.Forms;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Losses;
using SymTensorFast.Penalties;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public sealed class SolverPartsTests : IDisposable
{
    private const int Rank = 4;

    private readonly Worker _worker = new();
    private Dataset _data;

    public static TheoryData<Family> Families => [.. FitTests.SingleFamilies];

    public void Dispose()
    {
        _worker.Dispose();
        _data?.Matrices.Dispose();
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_slope_agrees_with_finite_differences(Family family)
    {
        (_, ModelObjective objective, Iterate iterate) =
            Start(Sample.Draw(family).WithWeightsAndOffset().WithMissingRegions());
        Close.Equal(
            [.. Enumerable.Range(0, iterate.Parameters.Length)
                .Select(i => Differences.Of(objective, iterate, i, moved => [moved.Smooth], _worker.Arena)[0])],
            iterate.Slope.Span.ToArray(),
            1e-7);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_Hessian_agrees_with_finite_differences(Family family)
    {
        (_, ModelObjective objective, Iterate iterate) = Start(Sample.Draw(family).WithWeightsAndOffset());
        int[] variables = [.. Enumerable.Range(0, iterate.Parameters.Length)
            .Where(i => iterate.Parameters[i] != 0 || i % 2 == 0)];
        (PaddedSquare matrix, double unit) = objective.Hessian(iterate, variables, _worker.Arena);
        for (int row = 0; row < variables.Length; row++)
        {
            double[] expected = Differences.Of(
                objective, iterate, variables[row], moved => [.. variables.Select(i => moved.Slope[i])], _worker.Arena);
            Close.Equal(expected, [.. matrix.Row(row).ToArray().Select(value => value * unit)], 3e-3 * expected.Max(Math.Abs));
        }
    }

    [Fact]
    public void The_factored_Hessian_takes_the_step_of_the_explicit_one()
    {
        (_, ModelObjective objective, Iterate iterate) = Start(Sample.Draw(Family.Binomial, regions: 40).WithWeightsAndOffset());
        int[] variables = [.. Enumerable.Range(0, iterate.Parameters.Length).Where(i => i % 10 != 0)];
        (double Decrease, double[] Point) Step(StepCurvature curvature)
        {
            var model = new QuadraticLasso(
                curvature, iterate, variables, iterate.Weights(new Lasso(0.02), _worker.Arena), _worker.Arena);
            Assert.True(model.TrySolve(30 * model.MeanDiagonal, 0, out double decrease));
            double[] point = new double[iterate.Parameters.Length];
            model.CopyTo(variables, point);
            return (decrease, point);
        }

        var expected = Step(new ExplicitCurvature().Of(objective.Hessian(iterate, variables, _worker.Arena), _worker.Arena));
        var actual = Step(Assert.IsType<FactoredCurvature>(objective.Curvature(iterate, variables, 1, _worker.Arena)));

        Assert.Equal(expected.Decrease, actual.Decrease, 1e-5 * expected.Decrease);
        Close.Equal(expected.Point, actual.Point, 1e-5);
    }

    [Fact]
    public void The_Gram_matrix_gives_the_loss_of_a_pass()
    {
        (TrainingProblem whole, _, Iterate start) = Start(Sample.Draw(Family.Gaussian, 700).WithWeightsAndOffset());
        int[][] blocks = [[.. Enumerable.Range(0, 250)], [.. Enumerable.Range(250, 450)]];
        GramMatrix gram = GramMatrix.LeavingOut(blocks, whole, _worker)[0];
        var fold = TrainingProblem.Of(_data.Select(blocks[1]), Likelihood.Of(Family.Gaussian), _worker);

        double[][] results = [.. new[] { fold, GramLoss.Attach(fold, gram, _worker) }.Select(problem =>
        {
            ModelObjective objective = ObjectiveOf(problem, ridge: 0);
            Iterate iterate = objective.NewIterate(_worker.Arena);
            objective.Reset(iterate);
            start.Parameters.Span.CopyTo(iterate.Parameters);
            objective.Evaluate(iterate);
            return (double[])[iterate.Smooth, .. iterate.Gradient.Span];
        })];
        Close.Equal(results[0], results[1], 1e-5);
        Assert.NotEqual(results[0], results[1]);
    }

    [Theory]
    [InlineData(Solver.Fista, Family.Gaussian, 1, false)]
    [InlineData(Solver.Fista, Family.Binomial, 2, true)]
    [InlineData(Solver.Newton, Family.Gaussian, 2, false)]
    [InlineData(Solver.Newton, Family.Gaussian, 1, true)]
    [InlineData(Solver.Newton, Family.Poisson, 1, false)]
    public void After_warm_up_an_iteration_allocates_nothing(Solver kind, Family family, int threads, bool rounded)
    {
        Assert.SkipWhen(LinearAlgebraBackend.Current.Name == "mathnet", "Math.NET's providers take arrays.");
        _worker.Threads = threads;
        (_, ModelObjective objective, Iterate start) = Start(
            Sample.Draw(family, 600, rounded ? 50 : 12).WithMissingRegions(), rounded);
        ISolver solver = new Setting(new PathOptions { Solver = kind }, Rank, 0).CreateSolver(objective, _worker.Arena);
        Iterate iterate = objective.NewIterate(_worker.Arena);

        // A run allocates a few handles as it starts, so a long run must allocate exactly as much as a short one.
        (long Bytes, int Iterations) Run(int limit)
        {
            iterate.CopyFrom(start);
            long before = GC.GetAllocatedBytesForCurrentThread();
            int iterations = solver.Minimise(iterate, new Lasso(0.002), new StoppingRule(1e-9, limit)).Iterations;
            return (GC.GetAllocatedBytesForCurrentThread() - before, iterations);
        }

        // The least of a few, since the thread pool's queue and the runtime's own code grow now and then.
        (long Bytes, int Iterations) Least(int limit) => Enumerable.Range(0, 5).Select(_ => Run(limit)).Min();
        Run(10);
        Assert.Equal((Least(1).Bytes, 10), Least(10));
    }

    [Fact]
    public void Lanczos_finds_both_ends_of_a_known_spectrum()
    {
        // The second difference matrix, less 2 on the diagonal, has the eigenvalues -2 cos(kπ / (size + 1)) and sine vectors.
        const int Size = 15;
        double[] matrix = [.. Enumerable.Range(0, Size * Size).Select(e => Math.Abs((e / Size) - (e % Size)) == 1 ? -1.0 : 0)];
        double[] lowest = new double[Size], highest = new double[Size];
        double[] sine = [.. Enumerable.Range(1, Size).Select(j => Math.Sqrt(2.0 / (Size + 1)) * double.SinPi(j / (Size + 1.0)))];

        Assert.Equal(2 * double.CosPi(1.0 / (Size + 1)), Lanczos.Extremes(matrix, lowest, highest, _worker.Arena), 1e-9);
        Close.Equal(sine, [.. lowest.Select(value => value * Math.Sign(lowest[0]))], 1e-7);
        Close.Equal(sine, [.. highest.Select((value, j) => value * Math.Sign(highest[0]) * (j % 2 == 0 ? 1 : -1))], 1e-7);
    }

    private ModelObjective ObjectiveOf(TrainingProblem problem, double ridge) =>
        new(new MatrixForm(problem.Layout, Rank, _worker.Arena), Loss.For(problem, _worker), ridge, _worker);

    private (TrainingProblem, ModelObjective, Iterate) Start(Sample sample, bool rounded = false)
    {
        _data = sample.ToDataset();
        TrainingProblem problem = TrainingProblem.Of(_data, Likelihood.Of(sample.Family), _worker)
            .WithSample([.. Enumerable.Range(0, sample.Subjects)], _worker);
        problem = rounded ? Rounding.TryRound(problem, _worker) : problem;
        ModelObjective objective = ObjectiveOf(problem, ridge: 0.05);
        Iterate iterate = objective.NewIterate(_worker.Arena);
        objective.Reset(iterate);
        iterate.Signs[1] = -1;
        for (int i = 0; i < iterate.Parameters.Length; i++)
        {
            iterate.Parameters[i] = i % 5 == 0 || i % sample.Regions == 7 ? 0 : 0.3 * Math.Sin(i * i);
        }

        objective.Evaluate(iterate);
        objective.Refine(iterate);
        return (problem, objective, iterate);
    }
}
