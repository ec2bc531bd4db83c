using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Solvers;

/// <summary>One proximal gradient step, with backtracking.</summary>
internal static class ProximalStep
{
    /// <summary>Shortens the step, always from the same point, until the quadratic bound holds at its end.</summary>
    public static bool Try(Objective objective, Iterate origin, Iterate trial, double penalty, ref double curvature, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<double> point = origin.Parameters, slope = origin.Slope;
        Span<double> change = arena.TakeDirty<double>(point.Length), next = trial.Parameters;
        int penalised = origin.Penalised;
        for (int attempt = 0; attempt < 60 && double.IsFinite(origin.Smooth); attempt++)
        {
            trial.CopyPointFrom(origin);
            SoftThreshold.Step(point[..penalised], slope[..penalised], 1 / curvature, penalty, next[..penalised]);
            SoftThreshold.Step(point[penalised..], slope[penalised..], 1 / curvature, 0, next[penalised..]);
            objective.Evaluate(trial);
            TensorPrimitives.Subtract(trial.Parameters, origin.Parameters, change);
            double excess = trial.Smooth - origin.Smooth - TensorPrimitives.Dot<double>(origin.Slope, change);
            double squares = TensorPrimitives.SumOfSquares<double>(change);
            if (Math.Abs(excess) <= 10 * objective.Rounding * origin.Smooth)
            {
                // The values differ by little more than rounding, but the slopes still show the curvature.
                excess = (TensorPrimitives.Dot<double>(
                    trial.Slope, change) - TensorPrimitives.Dot<double>(origin.Slope, change)) / 2;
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
