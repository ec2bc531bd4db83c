using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>
/// Accelerated proximal gradient (Beck and Teboulle, 2009), with backtracking, restarted when the objective rises.
/// </summary>
internal sealed class Fista(Objective objective, Arena arena) : ISolver
{
    private const double StepGrowth = 1.15;
    private const int Patience = 200;

    public SolverReport Minimise(Iterate iterate, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate ahead = objective.NewIterate(arena), trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, Patience);
        double curvature = iterate.Caution > 0 ? iterate.Caution : objective.TypicalCurvature(iterate), momentum = 1;
        bool extrapolated = false;
        while (!convergence.IsDone(iterate))
        {
            curvature /= StepGrowth;
            bool stepped = ProximalStep.Try(objective, extrapolated ? ahead : iterate, trial, penalty, ref curvature, arena);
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
}
