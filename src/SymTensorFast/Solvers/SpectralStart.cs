using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>The leading eigenpairs of a ridge estimate, scaled by one Newton step.</summary>
internal static class SpectralStart
{
    private const int MostPasses = 30;
    private const double Tolerance = 0.03;

    /// <summary>Sets the iterate to the start, and evaluates it.</summary>
    public static void Apply(SymmetricObjective objective, Iterate iterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Loss loss = objective.Loss;
        int regions = objective.Regions, length = loss.Training.Moments.Mean.Length;
        Buffer<double> gradient = arena.TakeDirty<double>(length), estimate = arena.Take<double>(length);
        objective.Reset(iterate);
        loss.Evaluate(estimate, iterate.Effects, iterate.Predictors, gradient);
        SolveRidge(loss, gradient, estimate, arena);

        Buffer<double> vectors = arena.TakeDirty<double>(regions * regions), values = arena.TakeDirty<double>(regions);
        Triangle.Unpack(estimate, regions, vectors);
        LinearAlgebraBackend.Current.SymmetricEigen(vectors, regions, values);
        double squares = 0;
        for (int r = 0, low = 0, high = regions - 1; r < objective.Rank; r++)
        {
            int k = -values[low] > values[high] ? low++ : high--;
            iterate.Signs[r] = values[k] < 0 ? -1 : 1;
            TensorPrimitives.Multiply(vectors.Row(k, regions), Math.Sqrt(Math.Abs(values[k])), objective.Factor(iterate, r));
            squares += values[k] * values[k];
        }

        ReadOnlySpan<double> direction = objective.Compose(iterate);
        loss.MultiplyByCovariance(direction, estimate);
        double curvature = (loss.Training.Outcome.WorkingWeight * TensorPrimitives.Dot(direction, estimate)) + (objective.Ridge * squares);
        double scale = curvature > 0 ? -TensorPrimitives.Dot(direction, gradient) / curvature : 0;
        TensorPrimitives.Multiply<double>(iterate.Signs, scale < 0 ? -1 : 1, iterate.Signs);
        TensorPrimitives.Multiply<double>(iterate.Parameters, Math.Sqrt(Math.Abs(scale)), iterate.Parameters);
        objective.Evaluate(iterate);
    }

    /// <summary>Conjugate gradients, so that nothing is subjects by subjects. The estimate is packed, and not doubled.</summary>
    private static void SolveRidge(Loss loss, ReadOnlySpan<double> gradient, Span<double> estimate, Arena arena)
    {
        int length = gradient.Length;
        Span<double> residual = arena.TakeDirty<double>(length), direction = arena.TakeDirty<double>(length);
        Span<double> doubled = arena.TakeDirty<double>(length), product = arena.TakeDirty<double>(length);
        double ridge = loss.Training.Moments.Spread / loss.Training.Subjects;
        TensorPrimitives.Negate(gradient, residual);
        residual.CopyTo(direction);
        double first = TensorPrimitives.Dot(Double(residual, doubled), residual), squares = first;
        for (int pass = 0; pass < MostPasses && squares > Tolerance * Tolerance * first; pass++)
        {
            loss.MultiplyByCovariance(Double(direction, doubled), product);
            TensorPrimitives.MultiplyAdd(direction, ridge, product, product);
            double step = squares / TensorPrimitives.Dot<double>(doubled, product), before = squares;
            TensorPrimitives.MultiplyAdd(direction, step, estimate, estimate);
            TensorPrimitives.MultiplyAdd(product, -step, residual, residual);
            squares = TensorPrimitives.Dot(Double(residual, doubled), residual);
            TensorPrimitives.MultiplyAdd(direction, squares / before, residual, direction);
        }

        ReadOnlySpan<double> Double(ReadOnlySpan<double> packed, Span<double> destination)
        {
            packed.CopyTo(destination);
            Triangle.Scale(destination, loss.Training.Regions, diagonal: 1, offDiagonal: 2);
            return destination;
        }
    }
}
