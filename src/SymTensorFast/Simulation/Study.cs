using MathNet.Numerics;
using SymTensorFast.Execution;
using SymTensorFast.Jobs;

namespace SymTensorFast.Sampling;

/// <summary>
/// One fit's mean squared errors, in the coefficients and on new subjects, with the coefficients if they were kept.
/// </summary>
internal sealed record Trial(double CoefficientError, double PredictionError, double[] Coefficients);

/// <summary>The paper's simulations: its two tables, and its comparison of starts.</summary>
internal sealed record Study(Shape[] Shapes, int[] Sizes, int Replications, long Seed)
{
    public const int StartSubjects = 1000;

    private const int NewSubjects = 1000;
    private const int MostStartRuns = 10;

    /// <summary>
    /// The paper's three, and one more. Correlation matrices say nothing about the diagonal of the coefficients, so without
    /// shrinkage a component may put a large value there; a little keeps it out.
    /// </summary>
    public static (Method Method, double Shrinkage)[] Methods =>
        [(Method.Cp, 0), (Method.SymmetrizedCp, 0), (Method.Symmetric, 0), (Method.Symmetric, 0.01)];

    public static (Solver Solver, Start Start)[] Starts =>
        [(Solver.Paper, Start.Random), (Solver.Paper, Start.Cp), (Solver.Auto, Start.Random), (Solver.Auto, Start.Cp)];

    public Shape[] StartShapes => [.. Shapes.Intersect([Shape.TwoBox, Shape.ThreeBox, Shape.Cross])];

    public int StartRuns => Math.Min(Replications, MostStartRuns);

    /// <summary>
    /// A size of null stands for the comparison of starts. The tables come last, one replication after another.
    /// </summary>
    private (Shape Shape, int? Size, int Replication)[] Tasks =>
    [
        .. from run in Enumerable.Range(0, StartRuns) from shape in StartShapes select (shape, (int?)null, run),
        .. from run in Enumerable.Range(0, Replications) from shape in Shapes from size in Sizes select (shape, (int?)size, run),
    ];

    /// <summary>
    /// For each shape and size, or no size, each replication's trials: one of <see cref="Methods"/> or of <see cref="Starts"/>.
    /// </summary>
    public ILookup<(Shape Shape, int? Size), Trial[]> Run(JobRunner runner, int maxThreads, CancellationToken cancellation)
    {
        (Shape Shape, int? Size, int Replication)[] tasks = Tasks;
        var job = new Job(
            tasks.Length,
            (task, worker) => Compute(tasks[task].Shape, tasks[task].Size, tasks[task].Replication, worker),
            print => print.Add(nameof(Study)).Add<Shape>(Shapes).Add<int>(Sizes).Add([StartRuns, Seed]));
        using var workspace = new Workspace();
        return tasks.Zip(workspace.Run(maxThreads, worker => runner.Run(job, worker), cancellation)).ToLookup(
            task => (task.First.Shape, task.First.Size),
            task => task.Second.Chunk(task.Second.Length / (task.First.Size is null ? Starts.Length : Methods.Length))
                .Select(numbers => new Trial(numbers[0], numbers[1], numbers[2..])).ToArray());
    }

    private double[] Compute(Shape shape, int? size, int replication, Worker worker)
    {
        int subjects = size ?? StartSubjects;
        long seed = (long)new Data.SeededRandom(Seed, replication).NextBits();
        using SimulatedStudy study = Simulation.Generate(shape, subjects + NewSubjects, seed, maxThreads: worker.Threads);
        var everyone = new Dataset(study.Matrices, study.Response, study.Covariates);
        Dataset training = everyone.Select([.. Enumerable.Range(0, subjects)]);
        Dataset unseen = everyone.Select([.. Enumerable.Range(subjects, NewSubjects)]);
        var options = new CrossValidationOptions { Shrinkages = [0], Seed = seed };
        RegressionModel symmetric = TensorRegression.CrossValidateOn(worker, training, options).Model;
        if (size is null)
        {
            // Algorithm 1 gets a third of the tuned penalty: the whole of it wipes out a random start at once.
            return [.. Starts.SelectMany(way =>
            {
                double penalty = symmetric.Penalty / (way.Solver == Solver.Paper ? 3 : 1);
                FitOptions once =
                    options.ForOneFit(options.Rank, penalty, shrinkage: 0) with { Solver = way.Solver, Start = way.Start };
                return Score(TensorRegression.FitOn(worker, training, once).Model, keep: true);
            })];
        }

        var cp = (CpModel)TensorRegression.CrossValidateOn(worker, training, options with { Method = Method.Cp }).Model;
        var symmetrized =
            new CpModel(cp.Basics, new(cp.Intercept, cp.CovariateEffects), cp.Weights, cp.Factors, isSymmetrized: true);
        RegressionModel shrunk =
            TensorRegression.CrossValidateOn(worker, training, options with { Shrinkages = [Methods[^1].Shrinkage] }).Model;
        return [.. new[] { cp, symmetrized, symmetric, shrunk }.SelectMany(model => Score(model, keep: replication == 0))];

        double[] Score(RegressionModel model, bool keep)
        {
            double[] coefficients = model.LinearParts[0].ToCoefficients(), predicted = new double[NewSubjects];
            model.Predict(unseen.Matrices, unseen.Covariates, predicted);
            return [Distance.MSE(coefficients, study.Truth.ToArray()), Distance.MSE(predicted, unseen.Response),
                .. keep ? coefficients : []];
        }
    }
}
