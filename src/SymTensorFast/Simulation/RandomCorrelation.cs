using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Sampling;

/// <summary>
/// Random correlation matrices with a given spectrum, after Davies and Higham (2000): turn the diagonal matrix of
/// eigenvalues by a Haar orthogonal matrix, then bring the diagonal to 1 by Givens rotations.
/// </summary>
/// <remarks>
/// No backend, fused multiply-add or sum across lanes is used, so the bits depend on neither the linear algebra library
/// nor the vector width. Rows are padded with zeros to whole vectors.
/// </remarks>
internal static unsafe class RandomCorrelation
{
    /// <summary>Eigenvalues drawn uniformly, and scaled to the trace of a correlation matrix.</summary>
    public static void DrawSpectrum(ref SeededRandom random, Span<double> eigenvalues)
    {
        double sum = 0;
        foreach (ref double value in eigenvalues)
        {
            value = 1 - random.NextDouble();
            sum += value;
        }

        foreach (ref double value in eigenvalues)
        {
            value *= eigenvalues.Length / sum;
        }
    }

    /// <summary>Writes a matrix in the layout of <see cref="Triangle"/>. The eigenvalues must sum to their count.</summary>
    public static void Draw(ref SeededRandom random, ReadOnlySpan<double> eigenvalues, Span<double> packed)
    {
        int size = eigenvalues.Length;
        int stride = Triangle.Pad(size);
        using var matrix = new AlignedScratch(checked(size * stride));
        using var axis = new AlignedScratch(stride);
        using var image = new AlignedScratch(stride);
        matrix.Span.Clear();
        axis.Span.Clear();
        for (int i = 0; i < size; i++)
        {
            matrix.Span[(i * stride) + i] = eigenvalues[i];
        }

        // Stewart (1980): reflections of sizes 2 to p, times signs, make a Haar matrix. The signs cancel against a
        // diagonal matrix, and each reflection touches only the leading block, so the Haar matrix is never formed.
        for (int block = 2; block <= size; block++)
        {
            DrawAxis(ref random, axis.Span[..block]);
            Reflect(matrix.Start, stride, block, axis.Start, image.Start);
        }

        for (int row = 0; row < size - 1; row++)
        {
            RotateToUnitDiagonal(matrix.Start, stride, size, row);
        }

        for (int row = 0; row < size; row++)
        {
            Span<double> target = packed.Slice(Triangle.Length(row), row + 1);
            matrix.Span.Slice(row * stride, row).CopyTo(target);
            target[row] = 1;
        }
    }

    /// <summary>The u of a reflection I - u u' that sends the last coordinate axis in a uniformly random direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawAxis(ref SeededRandom random, Span<double> axis)
    {
        NormalSampler.Fill(ref random, axis);
        double squaredNorm = 0;
        foreach (double value in axis)
        {
            squaredNorm += value * value;
        }

        double signedNorm = Math.CopySign(Math.Sqrt(squaredNorm), axis[^1]);
        axis[^1] += signedNorm;
        double scale = 1 / Math.Sqrt(signedNorm * axis[^1]);
        foreach (ref double value in axis)
        {
            value *= scale;
        }
    }

    /// <summary>(I - u u') A (I - u u') = A - u w' - w u', where w = A u - (u' A u / 2) u, on the leading block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reflect(double* matrix, nint stride, int block, double* u, double* w)
    {
        int width = Vector<double>.Count;
        Debug.Assert(block <= stride && stride % (2 * width) == 0, "Rows are read two whole vectors at a time.");
        for (int column = 0; column < block; column += 2 * width)
        {
            Vector<double> low = default, high = default;
            double* entries = matrix + column;
            for (int row = 0; row < block; row++, entries += stride)
            {
                var weight = new Vector<double>(u[row]);
                low += weight * Vector.Load(entries);
                high += weight * Vector.Load(entries + width);
            }

            low.Store(w + column);
            high.Store(w + column + width);
        }

        double quadratic = 0;
        for (int i = 0; i < block; i++)
        {
            quadratic += u[i] * w[i];
        }

        for (int column = 0; column < block; column += width)
        {
            (Vector.Load(w + column) - (quadratic / 2 * Vector.Load(u + column))).Store(w + column);
        }

        for (int column = 0; column < block; column += 2 * width)
        {
            Vector<double> lowU = Vector.Load(u + column), highU = Vector.Load(u + column + width);
            Vector<double> lowW = Vector.Load(w + column), highW = Vector.Load(w + column + width);
            double* entries = matrix + column;
            for (int row = 0; row < block; row++, entries += stride)
            {
                Vector<double> rowU = new(u[row]), rowW = new(w[row]);
                (Vector.Load(entries) - ((rowU * lowW) + (rowW * lowU))).Store(entries);
                (Vector.Load(entries + width) - ((rowU * highW) + (rowW * highU))).Store(entries + width);
            }
        }
    }

    /// <summary>
    /// Makes diagonal entry <paramref name="i"/> 1, by a rotation with the first later one on the other side of 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RotateToUnitDiagonal(double* matrix, nint stride, int size, int i)
    {
        double* first = matrix + (i * stride);
        double excess = first[i] - 1;
        int j = i + 1;
        while (j < size && excess * (matrix[(j * stride) + j] - 1) >= 0)
        {
            j++;
        }

        // The trace is the size, so with no such partner the entry is already 1, up to rounding.
        if (j == size)
        {
            return;
        }

        double* second = matrix + (j * stride);
        double partnerExcess = second[j] - 1;
        double shared = first[j];
        double root = Math.Sqrt((shared * shared) - (excess * partnerExcess));
        double tangent = (shared + Math.CopySign(root, shared)) / partnerExcess;
        double cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
        double sine = cosine * tangent;
        for (int column = 0; column < size; column += Vector<double>.Count)
        {
            Vector<double> upper = Vector.Load(first + column), lower = Vector.Load(second + column);
            ((cosine * upper) - (sine * lower)).Store(first + column);
            ((sine * upper) + (cosine * lower)).Store(second + column);
        }

        // The columns turn as the rows did. Only where the two cross is there more to do than to mirror them.
        first[j] = (sine * first[i]) + (cosine * first[j]);
        second[i] = first[j];
        first[i] = 1;
        second[j] = 1 + excess + partnerExcess;
        for (int row = 0; row < size; row++)
        {
            matrix[(row * stride) + i] = first[row];
            matrix[(row * stride) + j] = second[row];
        }
    }
}
