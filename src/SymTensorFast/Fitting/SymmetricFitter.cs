using System.Numerics.Tensors;
using SymTensorFast.Curvature;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Fitting;

/// <summary>The symmetric method on matrices, for one response.</summary>
internal sealed class SymmetricFitter : Fitter
{
    public SymmetricFitter(Problem problem, Setting setting, Worker worker)
        : base(problem, setting, worker)
    {
        Objective = new(problem.CreateLoss(worker), setting.Rank, setting.Shrinkage * problem.Training.RidgeUnit, worker);
        Iterate = Objective.NewIterate(Arena);
        var curvature = new SampledCurvature(problem.Training.Outcome, problem.Sample);
        Solver = SolverChoice.Create(setting, Objective, new SymmetricHessian(Objective, curvature), Arena);
        Revival = new Revival(Objective, new ComponentSearch(Objective, curvature), Solver, Arena);
    }

    public override SymmetricObjective Objective { get; }

    public override Iterate Iterate { get; }

    protected override ISolver Solver { get; }

    protected override Revival Revival { get; }

    public override SolverReport Fit(double penalty, StoppingRule rule) =>
        Setting.IsRidge(Problem.Training, penalty) ? FitRidge(rule) : base.Fit(penalty, rule);

    public override void Decompose(ReadOnlySpan<double> estimate)
    {
        using Arena.Scope scope = Arena.Open();
        int regions = Objective.Regions;
        Buffer<double> vectors = Arena.TakeDirty<double>(regions * regions), values = Arena.TakeDirty<double>(regions);
        Triangle.Unpack(estimate, regions, vectors);
        LinearAlgebraBackend.Current.SymmetricEigen(vectors, regions, values);
        Objective.Reset(Iterate);
        for (int r = 0, low = 0, high = regions - 1; r < Objective.Rank; r++)
        {
            int k = -values[low] > values[high] ? low++ : high--;
            Iterate.Signs[r] = values[k] < 0 ? -1 : 1;
            TensorPrimitives.Multiply(vectors.Row(k, regions), Math.Sqrt(Math.Abs(values[k])), Objective.Factor(Iterate, r));
        }
    }

    public override RegressionModel ToModel(ModelBasics basics)
    {
        Coefficients(out double[] effects);
        return Components.Symmetric(basics, Effects.Of(effects), Iterate.Parameters, Iterate.Signs);
    }

    /// <summary>At full rank and no L1 penalty the problem is convex in C, so it is solved there and then decomposed.</summary>
    private SolverReport FitRidge(StoppingRule rule)
    {
        using Arena.Scope scope = Arena.Open();
        StartEmpty();
        double first = LargestGradient();
        var ridge = new RidgeSolver(Objective.Loss, Arena);
        Span<double> unknowns = Arena.Take<double>(Objective.Loss.Length);
        Decompose(Objective.Loss.Unweigh(ridge.Solve(unknowns, Setting.Shrinkage, rule.Tolerance / 10, out _), unknowns));
        Objective.Evaluate(Iterate);
        Objective.Refine(Iterate);
        double stationarity = first > 0 ? LargestGradient() / first : 0;
        ConvergenceStatus status = stationarity <= rule.Tolerance ? ConvergenceStatus.Converged : ConvergenceStatus.Stalled;
        return new SolverReport(status, Iterate.Smooth, stationarity, ridge.Steps, SymTensorFast.Solver.Newton);

        double LargestGradient() => Math.Abs(TensorPrimitives.MaxMagnitude<double>(Iterate.Gradient));
    }
}
