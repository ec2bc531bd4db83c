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
        int size = lowest.Length, most = Math.Min(size, MostSteps), steps = 0;
        Buffer<double> basis = arena.TakeDirty<double>(most * size), images = arena.TakeDirty<double>(most * size);
        Span<double> next = arena.TakeDirty<double>(size);
        var random = new SeededRandom(size);
        for (int i = 0; i < size; i++)
        {
            next[i] = random.NextDouble() - 0.3;
        }

        for (double before = 0, norm; steps < most && (norm = TensorPrimitives.Norm<double>(next)) > 1e-10 * before; steps++)
        {
            TensorPrimitives.Divide(next, norm, basis.Row(steps, size));
            for (int i = 0; i < size; i++)
            {
                images[(steps * size) + i] = next[i] = TensorPrimitives.Dot(matrix.Slice(i * size, size), basis.Row(steps, size));
            }

            before = TensorPrimitives.Norm<double>(next);
            for (int k = steps; k >= 0; k--)
            {
                TensorPrimitives.MultiplyAdd(
                    basis.Row(k, size), -TensorPrimitives.Dot<double>(next, basis.Row(k, size)), next, next);
            }
        }

        LinearAlgebraBackend backend = LinearAlgebraBackend.Current;
        Buffer<double> small = arena.TakeDirty<double>(steps * steps), values = arena.TakeDirty<double>(steps);
        ReadOnlySpan<double> used = basis.Span[..(steps * size)];
        for (int i = 0; i < steps; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                small[(i * steps) + k] =
                    small[(k * steps) + i] = TensorPrimitives.Dot<double>(basis.Row(i, size), images.Row(k, size));
            }
        }

        backend.SymmetricEigen(small, steps, values);
        backend.Multiply(small.Row(0, steps), false, used, false, 1, size, steps, lowest);
        backend.Multiply(small.Row(steps - 1, steps), false, used, false, 1, size, steps, highest);
        return Math.Max(-values[0], values[steps - 1]);
    }
}
