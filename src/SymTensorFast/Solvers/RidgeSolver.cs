using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>
/// Minimises loss + (ridge / 2) |C|² over every entry of C, by L-BFGS. It needs only passes over the subjects, so nothing is
/// subjects by subjects. It lasts as long as the open scope of the arena.
/// </summary>
/// <remarks>The unknowns are the packed entries, each times the root of how many it stands for, so their norm is C's.</remarks>
internal sealed class RidgeSolver(Loss loss, Arena arena)
{
    private const int MostSteps = 500;
    private const int MostHalvings = 30;

    private readonly Buffer<double> _coefficients = arena.TakeDirty<double>(loss.Length);
    private readonly Buffer<double> _predictors = arena.TakeDirty<double>(loss.PredictorCount);
    private readonly Buffer<double> _roots = RootMultiplicities(loss, arena);
    private readonly double[] _effects = [.. loss.Training.Outcome.NullEffects];

    /// <summary>The steps of the last solution.</summary>
    public int Steps { get; private set; }

    /// <param name="unknowns">The start on entry, the solution on return.</param>
    /// <param name="shrinkage">The penalty, in the model's own unit.</param>
    /// <param name="tolerance">A bound on the relative error of C, unless rounding hides any further gain first.</param>
    /// <param name="effects">The intercept, then the covariates' effects.</param>
    /// <returns>C in the layout of a loss, valid until the next call.</returns>
    public ReadOnlySpan<double> Solve(Span<double> unknowns, double shrinkage, double tolerance, out double[] effects)
    {
        Minimise(unknowns, shrinkage * loss.Training.RidgeUnit, tolerance);
        effects = loss.ToOriginalEffects(_effects, _coefficients);
        return _coefficients;
    }

    private static Buffer<double> RootMultiplicities(Loss loss, Arena arena)
    {
        Buffer<double> roots = arena.TakeDirty<double>(loss.Length);
        roots.Span.Fill(1);
        TensorPrimitives.Sqrt(loss.Weigh(roots, roots), roots);
        return roots;
    }

    private void Minimise(Span<double> point, double ridge, double tolerance)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> gradient = arena.TakeDirty<double>(point.Length), nextGradient = arena.TakeDirty<double>(point.Length);
        Span<double> step = arena.TakeDirty<double>(point.Length), next = arena.TakeDirty<double>(point.Length);
        double mostCurvature = ridge + (loss.Training.RidgeUnit * loss.Training.Subjects);
        var history = new CurvatureHistory(point.Length, 1 / mostCurvature, arena);
        double value = Evaluate(point, ridge, gradient);
        for (Steps = 0; Steps < MostSteps; Steps++)
        {
            if (TensorPrimitives.Norm<double>(gradient) <= tolerance * ridge * TensorPrimitives.Norm<double>(point))
            {
                return;
            }

            history.Direction(gradient, step);
            double slope = TensorPrimitives.Dot<double>(gradient, step), noise = loss.Rounding * loss.Training.Outcome.NullLoss;
            double nextValue = double.NaN;
            for (int halvings = 0; halvings < MostHalvings; halvings++, slope /= 2)
            {
                TensorPrimitives.Add(point, step, next);
                if ((nextValue = Evaluate(next, ridge, nextGradient)) <= value + (1e-4 * slope) + noise)
                {
                    break;
                }

                TensorPrimitives.Multiply(step, 0.5, step);
            }

            if (!double.IsFinite(nextValue))
            {
                _effects.AsSpan().Clear();
                Evaluate(point, ridge, gradient);
                return;
            }

            history.Add(step, gradient, nextGradient);
            next.CopyTo(point);
            nextGradient.CopyTo(gradient);
            value = nextValue;
            if (Steps > 2 && -slope <= noise)
            {
                return;
            }
        }
    }

    private double Evaluate(ReadOnlySpan<double> point, double ridge, Span<double> gradient)
    {
        TensorPrimitives.Multiply(point, _roots, _coefficients);
        (double value, bool isExact) = loss.Evaluate(_coefficients, _effects, _predictors, gradient);
        if (!isExact)
        {
            value = loss.Evaluate(_coefficients, _effects, _predictors, gradient).Value;
        }

        TensorPrimitives.Multiply<double>(gradient, _roots, gradient);
        TensorPrimitives.MultiplyAdd(point, ridge, gradient, gradient);
        return value + (ridge * TensorPrimitives.SumOfSquares(point) / 2);
    }
}
