using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Fitting;

/// <summary>A decomposition of a ridge estimate, scaled by one Newton step.</summary>
internal static class SpectralStart
{
    private const int MostPasses = 30;
    private const double Tolerance = 0.03;

    /// <summary>Sets the fitter's iterate to the start, and evaluates it.</summary>
    public static void Apply(Fitter fitter, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (FactorObjective objective, Iterate iterate) = (fitter.Objective, fitter.Iterate);
        Loss loss = objective.Loss;
        Buffer<double> gradient = arena.TakeDirty<double>(loss.Length), estimate = arena.Take<double>(loss.Length);
        objective.Reset(iterate);
        loss.Evaluate(estimate, iterate.Effects, iterate.Predictors, gradient);
        SolveRidge(loss, gradient, estimate, arena);
        fitter.Decompose(estimate);

        double curvature = objective.CurvatureAlong(iterate, arena);
        objective.Scale(iterate, curvature > 0 ? -TensorPrimitives.Dot(objective.Compose(iterate), gradient) / curvature : 0);
        objective.Evaluate(iterate);
    }

    /// <summary>Conjugate gradients, so that nothing is subjects by subjects. The estimate is packed, and not weighed.</summary>
    private static void SolveRidge(Loss loss, ReadOnlySpan<double> gradient, Span<double> estimate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int length = gradient.Length;
        Span<double> residual = arena.TakeDirty<double>(length), direction = arena.TakeDirty<double>(length);
        Span<double> weighed = arena.TakeDirty<double>(length), product = arena.TakeDirty<double>(length);
        double ridge = loss.Training.Moments.Spread / loss.Training.Subjects;
        TensorPrimitives.Negate(gradient, residual);
        residual.CopyTo(direction);
        double first = TensorPrimitives.Dot(loss.Weigh(residual, weighed), residual), squares = first;
        for (int pass = 0; pass < MostPasses && squares > Tolerance * Tolerance * first; pass++)
        {
            loss.MultiplyByCovariance(loss.Weigh(direction, weighed), product);
            TensorPrimitives.MultiplyAdd(direction, ridge, product, product);
            double step = squares / TensorPrimitives.Dot<double>(weighed, product), before = squares;
            TensorPrimitives.MultiplyAdd(direction, step, estimate, estimate);
            TensorPrimitives.MultiplyAdd(product, -step, residual, residual);
            squares = TensorPrimitives.Dot(loss.Weigh(residual, weighed), residual);
            TensorPrimitives.MultiplyAdd(direction, squares / before, residual, direction);
        }
    }
}
