using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>
/// Accelerated proximal gradient (Beck and Teboulle, 2009), with backtracking, restarted when the objective rises.
/// </summary>
internal sealed class Fista(Objective objective, Arena arena) : ISolver
{
    private const double StepGrowth = 1.15;
    private const int Patience = 200;

    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        using Arena.Scope scope = arena.Open();
        Iterate ahead = objective.NewIterate(arena);
        Iterate trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, Patience, arena);
        double curvature = damping > 0 ? damping : objective.TypicalCurvature(iterate);
        double momentum = 1;
        Iterate origin = iterate;
        while (!convergence.IsDone(iterate))
        {
            curvature /= StepGrowth;
            bool stepped = ProximalStep.Try(objective, origin, trial, penalty, ref curvature, arena);
            double value = iterate.Value(penalty);
            if (!stepped || !(trial.Value(penalty) <= value + (objective.Rounding * value)))
            {
                objective.Refine(iterate);
                origin = iterate;
                momentum = 1;
                continue;
            }

            double following = (1 + Math.Sqrt(1 + (4 * momentum * momentum))) / 2;
            if (momentum > 1)
            {
                double share = (momentum - 1) / following;
                ahead.CopyPointFrom(trial);
                Extrapolate(iterate.Parameters, trial.Parameters, share, ahead.Parameters);
                Extrapolate(iterate.Linear.Effects, trial.Linear.Effects, share, ahead.Linear.Effects);
                objective.Evaluate(ahead);
                origin = ahead;
            }

            iterate.CopyFrom(trial);
            damping = curvature;
            momentum = following;
        }

        return convergence.Report(Solver.Fista, damping);
    }

    private static void Extrapolate(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double share, Span<double> destination)
    {
        TensorPrimitives.Subtract(to, from, destination);
        TensorPrimitives.MultiplyAdd(destination, share, to, destination);
    }
}
