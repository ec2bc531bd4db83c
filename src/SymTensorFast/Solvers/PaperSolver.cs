using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Penalties;
using SymTensorFast.Problems;

namespace SymTensorFast.Solvers;

/// <summary>
/// The paper's Algorithm 1, for comparison: a GLM for the components' weights, then five proximal gradient steps on the factors,
/// until the objective settles. While it runs, the iterate's signs are those weights, and they are not penalised.
/// </summary>
internal sealed class PaperSolver(ModelObjective objective, Arena arena) : ISolver
{
    private const int ProximalSteps = 5;
    private const int MostScoringSteps = 25;
    private const double LeastChange = 1e-4;

    private readonly Form _form = objective.Form;
    private readonly TrainingProblem _problem = objective.Loss.Problem;

    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, patience: 0, arena);
        double curvature = objective.TypicalCurvature(iterate);
        double before = double.PositiveInfinity;
        int rounds = 0;
        for (; rounds < rule.MaxIterations && iterate.Value(penalty) < (1 - LeastChange) * before; rounds++)
        {
            before = iterate.Value(penalty);
            FitWeights(iterate, trial);
            for (int step = 0; step < ProximalSteps; step++)
            {
                curvature /= 2;
                if (ProximalStep.Try(objective, iterate, trial, penalty, ref curvature, arena))
                {
                    iterate.CopyFrom(trial);
                }
            }
        }

        // The result is judged as every other is: with the scale in the factors.
        for (int r = 0; r < _form.Components; r++)
        {
            Span<double> factor = _form.Factor(iterate, r);
            TensorPrimitives.Multiply(factor, Math.Pow(Math.Abs(iterate.Signs[r]), 1.0 / _form.Degree), factor);
            iterate.Signs[r] = iterate.Signs[r] < 0 ? -1 : 1;
        }

        objective.Evaluate(iterate);
        objective.Refine(iterate);
        convergence.IsDone(iterate);
        SolverReport report = convergence.Report(Solver.Paper, 0) with { Iterations = rounds };
        return report.Converged || rounds == rule.MaxIterations ? report : report with { Status = ConvergenceStatus.Stalled };
    }

    /// <summary>Fisher scoring, with the information of the covariates-only model.</summary>
    private void FitWeights(Iterate iterate, Iterate trial)
    {
        using Arena.Scope scope = arena.Open();
        int rank = _form.Components;
        Span<double> information = Information(iterate, trial);
        Span<double> step = arena.TakeDirty<double>(rank);
        if (!Cholesky.TryFactor(information, rank))
        {
            return;
        }

        for (int round = 0; round < MostScoringSteps; round++)
        {
            objective.Refine(iterate);
            for (int r = 0; r < rank; r++)
            {
                // C grows with a power of each factor, so the slope in a weight follows from the slope in its factor.
                ReadOnlySpan<double> factor = _form.Factor(iterate, r);
                double along = TensorPrimitives.Dot(factor, iterate.Slope.Row(r, factor.Length));
                step[r] = along == 0 ? 0 : along / (_form.Degree * iterate.Signs[r]);
            }

            Cholesky.Solve(information, rank, step);
            double gain = MoveWeights(iterate, trial, step);
            if (gain <= 1e-7 * iterate.Smooth || _problem.Likelihood.IsQuadratic)
            {
                return;
            }
        }
    }

    /// <summary>Halves the step until it gains something, and returns the gain.</summary>
    private double MoveWeights(Iterate iterate, Iterate trial, ReadOnlySpan<double> step)
    {
        for (double length = 1; length > 1e-3; length /= 2)
        {
            trial.CopyPointFrom(iterate);
            TensorPrimitives.MultiplyAdd(step, -length, trial.Signs.Span, trial.Signs.Span);
            objective.Evaluate(trial);
            double gain = iterate.Smooth - trial.Smooth;
            if (gain > 0)
            {
                iterate.CopyFrom(trial);
                return gain;
            }
        }

        return 0;
    }

    private Span<double> Information(Iterate iterate, Iterate scratch)
    {
        int rank = _form.Components;
        int length = objective.Loss.Length;
        Span<double> information = arena.TakeDirty<double>(rank * rank);
        Span<double> image = arena.TakeDirty<double>(length);
        Buffer<double> directions = arena.TakeDirty<double>(rank * length);
        scratch.CopyPointFrom(iterate);
        for (int r = 0; r < rank; r++)
        {
            scratch.Signs.Span.Clear();
            scratch.Signs[r] = 1;
            objective.Compose(scratch).CopyTo(directions.Row(r, length));
            objective.Loss.MultiplyByCovariance(directions.Row(r, length), [], image);
            for (int s = 0; s <= r; s++)
            {
                double ofLoss = _problem.WorkingWeight * TensorPrimitives.Dot<double>(directions.Row(s, length), image);
                information[(r * rank) + s] = (objective.Ridge * Overlap(r, s)) + ofLoss;
            }

            // A weight stays as it is if its term is the same for every subject, as that of one region of correlations is.
            ref double diagonal = ref information[(r * rank) + r];
            diagonal = diagonal > 1e-9 * Overlap(r, r) * _problem.EntryCurvature ? diagonal * (1 + 1e-6) : double.MaxValue;
        }

        return information;

        double Overlap(int r, int s) =>
            Math.Pow(TensorPrimitives.Dot<double>(_form.Factor(iterate, r), _form.Factor(iterate, s)), _form.Degree);
    }
}
