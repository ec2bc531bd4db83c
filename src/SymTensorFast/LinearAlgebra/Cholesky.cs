using System.Numerics;

namespace SymTensorFast.LinearAlgebra;

/// <summary>A = L L', with L in the lower triangle of a row-major matrix. Nothing is allocated.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle with L. False if a pivot is not positive.</summary>
    public static bool TryFactor(Span<double> matrix, int size)
    {
        // Column by column, so that the inner products do not wait for one another.
        for (int column = 0; column < size; column++)
        {
            ReadOnlySpan<double> known = matrix.Slice(column * size, column);
            double pivot = matrix[(column * size) + column] - Dot(known, known);
            if (!(pivot > 0))
            {
                return false;
            }

            pivot = Math.Sqrt(pivot);
            matrix[(column * size) + column] = pivot;
            for (int row = column + 1; row < size; row++)
            {
                ref double entry = ref matrix[(row * size) + column];
                entry = (entry - Dot(known, matrix.Slice(row * size, column))) / pivot;
            }
        }

        return true;
    }

    /// <summary>Solves L L' x = <paramref name="vector"/> in place.</summary>
    public static void Solve(ReadOnlySpan<double> factor, int size, Span<double> vector)
    {
        for (int row = 0; row < size; row++)
        {
            vector[row] = (vector[row] - Dot(factor.Slice(row * size, row), vector)) / factor[(row * size) + row];
        }

        for (int row = size - 1; row >= 0; row--)
        {
            double solved = vector[row] / factor[(row * size) + row];
            vector[row] = solved;
            ReadOnlySpan<double> known = factor.Slice(row * size, row);
            for (int column = 0; column < known.Length; column++)
            {
                vector[column] -= solved * known[column];
            }
        }
    }

    // TensorPrimitives.Dot is free to order its sum by the operands' addresses; this one is not.
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
