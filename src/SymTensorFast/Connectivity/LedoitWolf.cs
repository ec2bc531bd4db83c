using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>
/// Ledoit and Wolf's (2004) shrinkage of the covariance of centred rows towards a multiple of the identity, as in
/// scikit-learn. Matrices are row-major, and only their lower triangles are written.
/// </summary>
internal static class LedoitWolf
{
    /// <summary>The formula gives 0 for some singular data, such as one pattern that only changes sign.</summary>
    private const double LeastIntensity = 1e-9;

    public static void Covariance(ReadOnlySpan<double> samples, int rows, int columns, Span<double> destination)
    {
        TiledProduct.LowerGram(samples, rows, columns, destination);
        (double intensity, double variance) = Estimate(samples, rows, columns, destination, columns, parts: 1);
        Blend(destination, columns, (1 - intensity) / rows, intensity * variance);
    }

    /// <summary>A positive multiple of the inverse of the shrunk covariance.</summary>
    /// <param name="samples">One row an observation.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="parts">1 for real data; 2 for complex data A + iB, laid out as [A B; -B A].</param>
    /// <param name="destination">columns x columns.</param>
    public static void Precision(ReadOnlySpan<double> samples, int rows, int columns, int parts, Span<double> destination)
    {
        // With few rows, Woodbury's identity inverts a rows x rows matrix instead.
        bool wide = rows < columns;
        int size = Math.Min(rows, columns);
        using var gram = new AlignedScratch(size * size);
        using var solved = new AlignedScratch(size * columns);
        if (wide)
        {
            TiledProduct.Multiply(samples, false, samples, true, rows, rows, columns, gram.Span);
        }
        else
        {
            TiledProduct.LowerGram(samples, rows, columns, gram.Span);
        }

        (double intensity, double variance) = Estimate(samples, rows, columns, gram.Span, size, parts);
        double weight = variance > 0 ? (1 - intensity) * parts / (rows * variance) : 0;
        Blend(gram.Span, size, weight, intensity);
        if (!Cholesky.TryFactor(gram.Span, size))
        {
            throw new ArithmeticException("A shrunk covariance is not positive definite.");
        }

        if (wide)
        {
            samples[..(rows * columns)].CopyTo(solved.Span);
        }
        else
        {
            solved.Span.Clear();
            Blend(solved.Span, size, 0, 1);
        }

        SubstituteForward(gram.Span, size, solved.Span, columns, triangular: !wide);
        TiledProduct.LowerGram(solved.Span, size, columns, destination);
        if (wide)
        {
            Blend(destination, columns, -weight, 1);
        }
    }

    /// <summary>The Gram matrix of either the rows or the columns will do, since their norms are the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Intensity, double Variance) Estimate(
        ReadOnlySpan<double> samples, int rows, int columns, ReadOnlySpan<double> gram, int size, int parts)
    {
        double trace = 0;
        double fourthPowers = 0;
        double squares = 0;
        for (int row = 0; row < rows; row++)
        {
            double squaredNorm = SumOfSquares(samples.Slice(row * columns, columns));
            trace += squaredNorm;
            fourthPowers += squaredNorm * squaredNorm;
        }

        for (int row = 0; row < size; row++)
        {
            double diagonal = gram[(row * size) + row];
            squares += (2 * SumOfSquares(gram.Slice(row * size, row))) + (diagonal * diagonal);
        }

        // The real layout of complex data doubles every count and every sum.
        double observations = rows / parts;
        double variables = columns / parts;
        double variance = trace / parts / observations / variables;
        double squaredSize = squares / parts / observations / observations;
        double noise = ((fourthPowers / parts / observations) - squaredSize) / observations;
        double distance = squaredSize - (variables * variance * variance);
        return (distance > 0 ? Math.Clamp(noise / distance, LeastIntensity, 1) : 1, variance);
    }

    /// <summary>matrix = weight x matrix + ridge x I.</summary>
    private static void Blend(Span<double> matrix, int size, double weight, double ridge)
    {
        for (int row = 0; row < size; row++)
        {
            Span<double> lower = matrix.Slice(row * size, row + 1);
            TensorPrimitives.Multiply(lower, weight, lower);
            lower[row] += ridge;
        }
    }

    /// <summary>Replaces <paramref name="right"/> with the inverse of the lower-triangular factor times it.</summary>
    private static void SubstituteForward(ReadOnlySpan<double> factor, int size, Span<double> right, int columns, bool triangular)
    {
        for (int known = 0; known < size; known++)
        {
            Span<double> source = right.Slice(known * columns, triangular ? known + 1 : columns);
            TensorPrimitives.Divide(source, factor[(known * size) + known], source);
            for (int row = known + 1; row < size; row++)
            {
                Span<double> target = right.Slice(row * columns, source.Length);
                TensorPrimitives.MultiplyAdd(source, -factor[(row * size) + known], target, target);
            }
        }
    }

    // TensorPrimitives orders such a sum by the operand's address, which would make the bits vary from run to run.
    private static double SumOfSquares(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value * value;
        }

        return sum;
    }
}
