using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>
/// The paper's Algorithm 1, for comparison: a GLM for the components' weights, then five proximal gradient steps on the factors,
/// until the objective settles. While it runs, the iterate's signs are those weights, and they are not penalised.
/// </summary>
internal sealed class PaperSolver(FactorObjective objective, Arena arena) : ISolver
{
    private const int ProximalSteps = 5;
    private const int MostScoringSteps = 25;
    private const double LeastChange = 1e-4;

    public SolverReport Minimise(Iterate iterate, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, patience: 0);
        double curvature = objective.TypicalCurvature(iterate), before = double.PositiveInfinity;
        int rounds = 0;
        for (; rounds < rule.MaxIterations && Objective.Value(iterate, penalty) < (1 - LeastChange) * before; rounds++)
        {
            before = Objective.Value(iterate, penalty);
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
        for (int r = 0; r < objective.Rank; r++)
        {
            Span<double> factor = objective.Factor(iterate, r);
            TensorPrimitives.Multiply(factor, Math.Pow(Math.Abs(iterate.Signs[r]), 1.0 / objective.Degree), factor);
            iterate.Signs[r] = iterate.Signs[r] < 0 ? -1 : 1;
        }

        objective.Evaluate(iterate);
        objective.Refine(iterate);
        convergence.IsDone(iterate);
        SolverReport report = convergence.Report(Solver.Paper) with { Iterations = rounds };
        return report.Status == ConvergenceStatus.Converged || rounds == rule.MaxIterations
            ? report
            : report with { Status = ConvergenceStatus.Stalled };
    }

    /// <summary>Fisher scoring, with the information of the covariates-only model and step halving.</summary>
    private void FitWeights(Iterate iterate, Iterate trial)
    {
        using Arena.Scope scope = arena.Open();
        int rank = objective.Rank;
        Span<double> information = Information(iterate, trial), step = arena.TakeDirty<double>(rank);
        for (int round = 0; round < MostScoringSteps && (round > 0 || Cholesky.TryFactor(information, rank)); round++)
        {
            objective.Refine(iterate);
            for (int r = 0; r < rank; r++)
            {
                // C grows with a power of each factor, so the slope in a weight follows from the slope in its factor.
                ReadOnlySpan<double> factor = objective.Factor(iterate, r);
                double along = TensorPrimitives.Dot(factor, iterate.Slope.Row(r, factor.Length));
                step[r] = along == 0 ? 0 : along / (objective.Degree * iterate.Signs[r]);
            }

            Cholesky.Solve(information, rank, step);
            double length = 2, gain = 0;
            while (!(gain > 0) && (length /= 2) > 1e-3)
            {
                trial.CopyPointFrom(iterate);
                TensorPrimitives.MultiplyAdd(step, -length, trial.Signs.Span, trial.Signs.Span);
                objective.Evaluate(trial);
                gain = iterate.Smooth - trial.Smooth;
            }

            if (gain > 0)
            {
                iterate.CopyFrom(trial);
            }

            if (!(gain > 1e-7 * iterate.Smooth) || objective.Loss.Training.Outcome.IsGaussian)
            {
                return;
            }
        }
    }

    private Span<double> Information(Iterate iterate, Iterate scratch)
    {
        int rank = objective.Rank, length = objective.Loss.Length;
        Span<double> information = arena.TakeDirty<double>(rank * rank), image = arena.TakeDirty<double>(length);
        Buffer<double> directions = arena.TakeDirty<double>(rank * length);
        scratch.CopyPointFrom(iterate);
        for (int r = 0; r < rank; r++)
        {
            scratch.Signs.Span.Clear();
            scratch.Signs[r] = 1;
            objective.Compose(scratch).CopyTo(directions.Row(r, length));
            objective.Loss.MultiplyByCovariance(directions.Row(r, length), image);
            for (int s = 0; s <= r; s++)
            {
                double overlap = TensorPrimitives.Dot<double>(objective.Factor(iterate, r), objective.Factor(iterate, s));
                information[(r * rank) + s] = (objective.Ridge * Math.Pow(overlap, objective.Degree))
                    + (objective.Loss.Training.Outcome.WorkingWeight * TensorPrimitives.Dot<double>(
                        directions.Row(s, length), image));
            }

            // A weight stays as it is if its term is the same for every subject, as that of one region of correlations is.
            TrainingSet training = objective.Loss.Training;
            double squares = Math.Pow(TensorPrimitives.SumOfSquares<double>(objective.Factor(iterate, r)), objective.Degree);
            double least = 1e-9 * squares * training.Outcome.WorkingWeight * training.Moments.Spread / training.Layout.FullLength;
            ref double diagonal = ref information[(r * rank) + r];
            diagonal = diagonal > least ? diagonal * (1 + 1e-6) : double.MaxValue;
        }

        return information;
    }
}
