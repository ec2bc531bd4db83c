using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>Proximal Newton with Levenberg damping. The gradient is exact; the Hessian need only be close.</summary>
internal sealed class ProximalNewton(ModelObjective objective, Arena arena) : ISolver
{
    /// <summary>Bounds the Hessian at 64 MB.</summary>
    public const int MostVariables = 4096;

    private const int Patience = 15;
    private const int MostAttempts = 40;
    private const int MostStepsOfHessian = 6;

    /// <summary>How far the parameters may move, as a share of their norm, before the Hessian is taken anew.</summary>
    private const double NearShare = 0.1;

    // Damping is kept as a share of the Hessian's mean diagonal.
    private const double FirstDamping = 0.1;
    private const double LeastDamping = 1e-6;
    private const double LeastAfterFailure = 0.002;
    private const double FastestFall = 0.15;

    /// <summary>Of the term that the curving of C adds. In full it often makes the model concave, and costs more steps.</summary>
    private const double CurvingShare = 0.75;

    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        var convergence = new Convergence(objective, iterate, penalty, rule, Patience, arena);
        damping = damping > 0 ? damping : FirstDamping;
        for (bool isDone = convergence.IsDone(iterate); !isDone;)
        {
            using Arena.Scope round = arena.Open();
            Span<int> variables = FreeVariables(iterate, iterate.Weights(penalty, arena));
            StepCurvature curvature = objective.Curvature(iterate, variables, CurvingShare, arena);
            Span<double> origin = arena.TakeDirty<double>(iterate.Parameters.Length);
            iterate.Parameters.Span.CopyTo(origin);
            for (int steps = 0; !isDone && (steps == 0 || (steps < MostStepsOfHessian && Serves(origin, variables))); steps++)
            {
                double tolerance = Math.Max(0.1 * convergence.Violation, 0.45 * convergence.Target);
                damping = Step(iterate, trial, penalty, curvature, variables, tolerance, damping);
                isDone = convergence.IsDone(iterate);
            }
        }

        return convergence.Report(Solver.Newton, damping);

        // A Hessian costs as much as a pass or two, so it is kept while the point is near and the worst parameter is among
        // its own.
        bool Serves(ReadOnlySpan<double> origin, ReadOnlySpan<int> variables) =>
            TensorPrimitives.Distance(origin, iterate.Parameters) / TensorPrimitives.Norm(origin) is > 0 and < NearShare
            && WorstViolation(iterate, penalty, variables) >= convergence.Violation;
    }

    private double WorstViolation(Iterate iterate, Penalty penalty, ReadOnlySpan<int> variables)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> weights = iterate.Weights(penalty, arena);
        double worst = 0;
        foreach (int i in variables)
        {
            worst = Math.Max(worst, Penalty.Violation(iterate.Parameters[i], iterate.Slope[i], weights[i]));
        }

        return worst;
    }

    /// <summary>The parameters that are not zero, or are close to leaving it; of too many, those furthest from optimal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FreeVariables(Iterate iterate, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<double> parameters = iterate.Parameters;
        ReadOnlySpan<double> slope = iterate.Slope;
        Span<int> variables = arena.TakeDirty<int>(parameters.Length);
        Span<double> violations = arena.TakeDirty<double>(parameters.Length);
        int count = 0;
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters[i] != 0 || Math.Abs(slope[i]) > 0.8 * weights[i])
            {
                variables[count] = i;
                violations[count] = Penalty.Violation(parameters[i], slope[i], weights[i]);
                count++;
            }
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

    /// <summary>Returns the damping for the next step.</summary>
    private double Step(
        Iterate iterate, Iterate trial, Penalty penalty, StepCurvature curvature, ReadOnlySpan<int> variables, double tolerance,
        double damping)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> weights = iterate.Weights(penalty, arena);
        var model = new QuadraticLasso(curvature, iterate, variables, weights, arena);
        double value = iterate.Value(penalty);
        double rounding = objective.Rounding * value;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            if (!model.TrySolve(damping * model.MeanDiagonal, tolerance, out double promised))
            {
                damping = Math.Max(2 * damping, LeastAfterFailure);
                continue;
            }

            trial.CopyPointFrom(iterate);
            model.CopyTo(variables, trial.Parameters);
            objective.Evaluate(trial);
            double gained = value - trial.Value(penalty);
            bool unclear = promised <= rounding && gained >= -rounding;
            if (unclear ? trial.Violation(penalty, arena) < iterate.Violation(penalty, arena) : gained > 0)
            {
                double ratio = unclear ? 0.5 : gained / promised;
                iterate.CopyFrom(trial);

                // Nielsen's rule: less damping after a step that the model foretold, more after one that it did not.
                return Math.Max(LeastDamping, damping * Math.Max(FastestFall, 1 - Math.Pow((2 * ratio) - 1, 3)));
            }

            damping = Math.Clamp(4 * damping, LeastAfterFailure, 1 / LeastDamping);
            if (objective.Refine(iterate) || unclear)
            {
                break;
            }
        }

        return Math.Min(damping, 1 / LeastDamping);
    }
}
