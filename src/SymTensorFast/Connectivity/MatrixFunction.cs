using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>Functions of full symmetric matrices, through their eigenvalues.</summary>
internal static class MatrixFunction
{
    /// <summary>Replaces the matrix with f(matrix). False if an entry, or f of an eigenvalue, is not finite.</summary>
    public static bool TryApply(Span<double> matrix, int size, Func<double, double> function)
    {
        if (!TensorPrimitives.IsFiniteAll<double>(matrix))
        {
            return false;
        }

        using AlignedScratch vectors = AlignedScratch.CopyOf(matrix);
        using var scaled = new AlignedScratch(size * size);
        using var values = new AlignedScratch(size);
        LinearAlgebraBackend.Current.SymmetricEigen(vectors.Span, size, values.Span);
        for (int row = 0; row < size; row++)
        {
            double value = function(values.Span[row]);
            if (!double.IsFinite(value))
            {
                return false;
            }

            TensorPrimitives.Multiply(vectors.Span.Slice(row * size, size), value, scaled.Span[(row * size)..]);
        }

        LinearAlgebraBackend.Current.Multiply(vectors.Span, true, scaled.Span, false, size, size, size, matrix);
        return true;
    }

    /// <summary>Keeps the lower triangle.</summary>
    public static void Pack(ReadOnlySpan<double> matrix, int size, Span<double> packed)
    {
        for (int row = 0; row < size; row++)
        {
            matrix.Slice(row * size, row + 1).CopyTo(packed[Triangle.Length(row)..]);
        }
    }
}
