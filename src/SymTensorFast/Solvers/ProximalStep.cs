using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>One proximal gradient step, with backtracking.</summary>
internal static class ProximalStep
{
    /// <summary>Shortens the step, always from the same point, until the quadratic bound holds at its end.</summary>
    public static bool Try(Objective objective, Iterate origin, Iterate trial, Penalty penalty, ref double curvature, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> weights = origin.Weights(penalty, arena);
        Span<double> change = arena.TakeDirty<double>(weights.Length);
        for (int attempt = 0; attempt < 60 && double.IsFinite(origin.Smooth); attempt++)
        {
            trial.CopyPointFrom(origin);
            SoftThreshold.Step(origin.Parameters, origin.Slope, 1 / curvature, weights, trial.Parameters);
            objective.Evaluate(trial);
            TensorPrimitives.Subtract(trial.Parameters, origin.Parameters, change);
            double linear = TensorPrimitives.Dot<double>(origin.Slope, change);
            double excess = trial.Smooth - origin.Smooth - linear;
            double squares = TensorPrimitives.SumOfSquares<double>(change);
            if (Math.Abs(excess) <= 10 * objective.Rounding * origin.Smooth)
            {
                // The values differ by little more than rounding, but the slopes still show the curvature.
                excess = (TensorPrimitives.Dot<double>(trial.Slope, change) - linear) / 2;
            }

            if (excess <= curvature * squares / 2 || squares == 0)
            {
                return true;
            }

            if (attempt == 0 || !objective.Refine(origin))
            {
                curvature = double.IsFinite(excess)
                    ? Math.Clamp(2 * excess / squares, 2 * curvature, 10 * curvature)
                    : 10 * curvature;
            }
        }

        return false;
    }
}
