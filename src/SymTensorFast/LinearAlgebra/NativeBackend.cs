using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>oneMKL or OpenBLAS, called directly. Nothing is allocated after warm-up.</summary>
/// <remarks>
/// Their vector loops treat the entries before an aligned address apart, which changes the order of sums. Operands are
/// therefore copied to aligned memory, so that a result never depends on where the collector happened to put an array.
/// </remarks>
internal sealed unsafe class NativeBackend(LapackLibrary library, string reason)
    : LinearAlgebraBackend(library.Name, $"{library.Version} ({library.Path})", reason)
{
    /// <summary>Room for the blocked reduction to tridiagonal form, beyond the least workspace that dsyevd accepts.</summary>
    private const int BlockSize = 64;

    protected override void Decompose(Span<double> matrix, int size, Span<double> values)
    {
        using var vectors = AlignedScratch.CopyOf(matrix);
        using var spectrum = new AlignedScratch(size);
        using var work = new AlignedScratch(checked(1 + (size * (6 + BlockSize + (2 * size)))));
        using var integers = new AlignedScratch(3 + (5 * size));
        bool converged = library.Dsyevd(
            size, vectors.Start, spectrum.Start, work.Start, work.Span.Length, (long*)integers.Start, integers.Span.Length);
        if (!converged)
        {
            throw new ArithmeticException($"The eigendecomposition did not converge in {Description}.");
        }

        // Fortran's columns are our rows.
        vectors.Span.CopyTo(matrix);
        spectrum.Span.CopyTo(values);
    }

    protected override void Product(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination)
    {
        // Read column by column, a row-major matrix is its own transpose, and (LR)' = R'L'.
        if (library.ProductsDependOnAlignment)
        {
            using var alignedLeft = AlignedScratch.CopyOf(left);
            using var alignedRight = AlignedScratch.CopyOf(right);
            using var product = new AlignedScratch(destination.Length);
            library.Dgemm(
                alignedRight.Start, transposeRight, alignedLeft.Start, transposeLeft, columns, rows, inner, product.Start);
            product.Span.CopyTo(destination);
            return;
        }

        fixed (double* leftStart = left, rightStart = right, destinationStart = destination)
        {
            library.Dgemm(rightStart, transposeRight, leftStart, transposeLeft, columns, rows, inner, destinationStart);
        }
    }

    protected override bool TryFactor(Span<double> matrix, int size)
    {
        using var factor = AlignedScratch.CopyOf(matrix);
        bool positiveDefinite = library.Dpotrf(size, factor.Start);
        factor.Span.CopyTo(matrix);
        return positiveDefinite;
    }
}
