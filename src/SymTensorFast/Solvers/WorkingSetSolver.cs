using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>Runs another solver on the parameters that are likely to move, and checks the rest with a rare full pass.</summary>
/// <param name="objective">What is minimised.</param>
/// <param name="inner">A solver of its <see cref="ModelObjective.Narrowed"/> view.</param>
/// <param name="kind">Which solver that is.</param>
/// <param name="arena">For scratch memory.</param>
internal sealed class WorkingSetSolver(ModelObjective objective, ISolver inner, Solver kind, Arena arena) : ISolver
{
    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        if (penalty is not Support)
        {
            objective.Widen(iterate);
        }

        for (int iterations = 0; ;)
        {
            StoppingRule left = rule with { MaxIterations = rule.MaxIterations - iterations };
            var convergence = new Convergence(objective, iterate, penalty, left, patience: int.MaxValue, arena);
            if (convergence.IsDone(iterate))
            {
                return convergence.Report(kind, damping) with { Iterations = iterations };
            }

            using Arena.Scope scope = arena.Open();
            bool isClosed = objective.WorkingSet.Choose(iterate, iterate.Weights(penalty, arena));
            objective.WorkingSet.Mask(iterate);

            rule = rule with { Scale = convergence.Report(kind, damping).Scale };
            SolverReport report = inner.Minimise(iterate, penalty, left with { Scale = rule.Scale }, damping);
            iterations += Math.Max(1, report.Iterations);
            damping = report.Damping;
            if (isClosed || report.Status == ConvergenceStatus.Stalled)
            {
                return report with { Iterations = iterations };
            }

            objective.Widen(iterate);
        }
    }
}
