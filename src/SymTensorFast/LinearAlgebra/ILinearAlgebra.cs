namespace SymTensorFast.LinearAlgebra;

/// <summary>Dense linear algebra on row-major matrices. Every call is thread-safe and runs on the calling thread alone.</summary>
internal interface ILinearAlgebra
{
    /// <summary>
    /// Eigenvalues in rising order; row k of <paramref name="matrix"/> becomes the unit eigenvector of value k.
    /// </summary>
    void SymmetricEigen(Span<double> matrix, int size, Span<double> values);

    /// <summary>destination (rows x columns) = op(left) (rows x inner) times op(right) (inner x columns).</summary>
    void Multiply(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination);

    /// <summary>
    /// Solves matrix x = <paramref name="vector"/> in place, for a symmetric <paramref name="matrix"/>, which is
    /// overwritten. False if it is not positive definite. Allocates nothing after warm-up.
    /// </summary>
    bool TrySolvePositiveDefinite(Span<double> matrix, int size, Span<double> vector);
}
