using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>Proximal Newton with Levenberg damping. The gradient is exact; the Hessian need only be close.</summary>
internal sealed class ProximalNewton(Objective objective, IHessian hessian, Arena arena) : ISolver
{
    /// <summary>Bounds the Hessian at 64 MB.</summary>
    public const int MostVariables = 4096;

    private const int Patience = 15;
    private const int MostAttempts = 40;

    // Damping is kept as a share of the Hessian's mean diagonal.
    private const double FirstDamping = 0.1;
    private const double LeastDamping = 1e-6;

    public SolverReport Minimise(Iterate iterate, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, Patience);
        while (!convergence.IsDone(iterate))
        {
            Step(iterate, trial, penalty, Math.Max(0.1 * convergence.Violation, 0.3 * convergence.Target));
        }

        return convergence.Report(Solver.Newton);
    }

    /// <summary>The parameters that are not zero, or are close to leaving it; of too many, those furthest from optimal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FreeVariables(Iterate iterate, double penalty)
    {
        ReadOnlySpan<double> parameters = iterate.Parameters, slope = iterate.Slope;
        Span<int> variables = arena.TakeDirty<int>(parameters.Length);
        Span<double> violations = arena.TakeDirty<double>(parameters.Length);
        int count = 0;
        for (int i = 0; i < parameters.Length; i++)
        {
            double own = i < iterate.Penalised ? penalty : 0;
            (variables[count], violations[count]) = (i, Objective.Violation(parameters[i], slope[i], own));
            count += parameters[i] != 0 || Math.Abs(slope[i]) > 0.8 * own ? 1 : 0;
        }

        if (count <= MostVariables)
        {
            return variables[..count];
        }

        violations[..count].Sort(variables[..count]);
        variables = variables[(count - MostVariables)..count];
        variables.Sort();
        return variables;
    }

    private void Step(Iterate iterate, Iterate trial, double penalty, double tolerance)
    {
        using Arena.Scope scope = arena.Open();
        Span<int> variables = FreeVariables(iterate, penalty);
        (PaddedSquare matrix, double unit) = hessian.Compute(iterate, variables, arena);
        var model = new QuadraticLasso(matrix, unit, iterate, variables, penalty, arena);
        double value = Objective.Value(iterate, penalty), rounding = objective.Rounding * value;
        double damping = iterate.Caution > 0 ? iterate.Caution : FirstDamping;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            if (!model.TrySolve(damping * model.MeanDiagonal, tolerance, out double promised))
            {
                damping *= 2;
                continue;
            }

            trial.CopyPointFrom(iterate);
            model.CopyTo(variables, trial.Parameters);
            objective.Evaluate(trial);
            double gained = value - Objective.Value(trial, penalty);
            bool unclear = promised <= rounding && gained >= -rounding;
            if (unclear ? Objective.Violation(trial, penalty) < Objective.Violation(iterate, penalty) : gained > 0)
            {
                double ratio = unclear ? 0.5 : gained / promised;
                iterate.CopyFrom(trial);

                // Nielsen's rule: less damping after a step that the model foretold, more after one that it did not.
                iterate.Caution = Math.Max(LeastDamping, damping * Math.Max(1.0 / 3, 1 - Math.Pow((2 * ratio) - 1, 3)));
                return;
            }

            iterate.Caution = damping = Math.Min(4 * damping, 1 / LeastDamping);
            if (objective.Refine(iterate) || unclear)
            {
                return;
            }
        }
    }
}
