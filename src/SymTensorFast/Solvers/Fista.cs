using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Solvers;

/// <summary>Accelerated proximal gradient (Beck and Teboulle, 2009), with backtracking, restarted when the objective rises.</summary>
internal sealed class Fista(Objective objective, Arena arena) : ISolver
{
    private const double StepGrowth = 1.15;
    private const int Patience = 200;

    public SolverReport Minimise(Iterate iterate, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate ahead = objective.NewIterate(arena), trial = objective.NewIterate(arena);
        Span<double> change = arena.TakeDirty<double>(iterate.Parameters.Length);
        var convergence = new Convergence(objective, iterate, penalty, rule, Patience);
        double curvature = iterate.Caution > 0 ? iterate.Caution : objective.TypicalCurvature(iterate), momentum = 1;
        bool extrapolated = false;
        while (!convergence.IsDone(iterate))
        {
            curvature /= StepGrowth;
            bool stepped = TryStep(extrapolated ? ahead : iterate, trial, change, penalty, ref curvature);
            double value = Objective.Value(iterate, penalty);
            if (!stepped || !(Objective.Value(trial, penalty) <= value + (objective.Rounding * value)))
            {
                objective.Refine(iterate);
                (extrapolated, momentum) = (false, 1);
                continue;
            }

            double following = (1 + Math.Sqrt(1 + (4 * momentum * momentum))) / 2;
            extrapolated = momentum > 1;
            if (extrapolated)
            {
                ahead.CopyPointFrom(trial);
                Extrapolate(iterate.Parameters, trial.Parameters, (momentum - 1) / following, ahead.Parameters);
                Extrapolate(iterate.Effects, trial.Effects, (momentum - 1) / following, ahead.Effects);
                objective.Evaluate(ahead);
            }

            iterate.CopyFrom(trial);
            (iterate.Caution, momentum) = (curvature, following);
        }

        return convergence.Report(Solver.Fista);
    }

    private static void Extrapolate(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double share, Span<double> destination)
    {
        TensorPrimitives.Subtract(to, from, destination);
        TensorPrimitives.MultiplyAdd(destination, share, to, destination);
    }

    /// <summary>Shortens the step, always from the same point, until the quadratic bound holds at its end.</summary>
    private bool TryStep(Iterate origin, Iterate trial, Span<double> change, double penalty, ref double curvature)
    {
        for (int attempt = 0; attempt < 60 && double.IsFinite(origin.Smooth); attempt++)
        {
            trial.CopyPointFrom(origin);
            SoftThreshold.Step(origin.Parameters, origin.Slope, 1 / curvature, penalty, trial.Parameters);
            objective.Evaluate(trial);
            TensorPrimitives.Subtract(trial.Parameters, origin.Parameters, change);
            double excess = trial.Smooth - origin.Smooth - TensorPrimitives.Dot<double>(origin.Slope, change);
            double squares = TensorPrimitives.SumOfSquares<double>(change);
            if (Math.Abs(excess) <= 10 * objective.Rounding * origin.Smooth)
            {
                // The values differ by little more than rounding, but the slopes still show the curvature.
                excess = (TensorPrimitives.Dot<double>(trial.Slope, change) - TensorPrimitives.Dot<double>(origin.Slope, change)) / 2;
            }

            if (excess <= curvature * squares / 2 || squares == 0)
            {
                return true;
            }

            if (attempt == 0 || !objective.Refine(origin))
            {
                curvature = double.IsFinite(excess) ? Math.Clamp(2 * excess / squares, 2 * curvature, 10 * curvature) : 10 * curvature;
            }
        }

        return false;
    }
}
