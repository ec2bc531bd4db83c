using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast.LinearAlgebra;

/// <summary>The two extreme eigenpairs of a symmetric matrix, closely enough to start from, in a few products.</summary>
internal static class Lanczos
{
    private const int MostSteps = 24;

    /// <summary>
    /// Writes the unit vectors of the lowest and highest eigenvalue, and returns the larger magnitude of the two.
    /// </summary>
    public static double Extremes(ReadOnlySpan<double> matrix, Span<double> lowest, Span<double> highest, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int size = lowest.Length;
        int most = Math.Min(size, MostSteps);
        Buffer<double> basis = arena.TakeDirty<double>(most * size);
        Buffer<double> images = arena.TakeDirty<double>(most * size);
        Span<double> next = arena.TakeDirty<double>(size);
        var random = new SeededRandom(size);
        for (int i = 0; i < size; i++)
        {
            next[i] = random.NextDouble() - 0.3;
        }

        int steps = 0;
        double before = 0;
        for (; steps < most; steps++)
        {
            // Nothing is left once the basis spans an invariant subspace.
            double norm = TensorPrimitives.Norm<double>(next);
            if (!(norm > 1e-10 * before))
            {
                break;
            }

            TensorPrimitives.Divide(next, norm, basis.Row(steps, size));
            for (int i = 0; i < size; i++)
            {
                next[i] = TensorPrimitives.Dot(matrix.Slice(i * size, size), basis.Row(steps, size));
            }

            next.CopyTo(images.Row(steps, size));
            before = TensorPrimitives.Norm<double>(next);
            for (int k = steps; k >= 0; k--)
            {
                double overlap = TensorPrimitives.Dot<double>(next, basis.Row(k, size));
                TensorPrimitives.MultiplyAdd(basis.Row(k, size), -overlap, next, next);
            }
        }

        LinearAlgebraBackend backend = LinearAlgebraBackend.Current;
        Buffer<double> small = arena.TakeDirty<double>(steps * steps);
        Buffer<double> values = arena.TakeDirty<double>(steps);
        ReadOnlySpan<double> used = basis.Span[..(steps * size)];
        for (int i = 0; i < steps; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                double entry = TensorPrimitives.Dot<double>(basis.Row(i, size), images.Row(k, size));
                small[(i * steps) + k] = entry;
                small[(k * steps) + i] = entry;
            }
        }

        backend.SymmetricEigen(small, steps, values);
        backend.Multiply(small.Row(0, steps), false, used, false, 1, size, steps, lowest);
        backend.Multiply(small.Row(steps - 1, steps), false, used, false, 1, size, steps, highest);
        return Math.Max(-values[0], values[steps - 1]);
    }
}
