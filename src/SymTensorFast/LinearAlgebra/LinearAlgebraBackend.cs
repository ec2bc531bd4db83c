using System.Numerics.Tensors;
using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>What all backends share: their account of themselves, the checks of sizes, and the sign of eigenvectors.</summary>
/// <remarks>Spans may be longer than the sizes call for; the rest is neither read nor written.</remarks>
internal abstract class LinearAlgebraBackend(string name, string description, string reason) : ILinearAlgebra
{
    private static readonly Lazy<LinearAlgebraBackend> Chosen = new(() => BackendSelector.Select(
        Environment.GetEnvironmentVariable(BackendSelector.Variable),
        Environment.GetEnvironmentVariable("MKLROOT"),
        Environment.GetEnvironmentVariable("CONDA_PREFIX")));

    /// <summary>The backend of this process, chosen at first use.</summary>
    /// <exception cref="InputException">SYMTENSOR_BLAS names a library that does not load.</exception>
    public static LinearAlgebraBackend Current => Chosen.Value;

    /// <summary>mkl, openblas, mathnet or managed.</summary>
    public string Name => name;

    /// <summary>The library's version and path.</summary>
    public string Description => description;

    /// <summary>Why this backend is in use, and why those preferred to it are not.</summary>
    public string Reason => reason;

    /// <summary>
    /// Stops a library that is loaded later from starting threads, which OpenBLAS leaves spinning beside ours. It changes
    /// the process's environment, so it is for a program's first line, not for a library.
    /// </summary>
    public static void PreferSingleThreadedLoad()
    {
        NativeEnvironment.Set("OPENBLAS_NUM_THREADS", "1");
        NativeEnvironment.Set("MKL_THREADING_LAYER", "SEQUENTIAL");
    }

    /// <inheritdoc/>
    /// <remarks>Each eigenvector's largest entry is positive, so that backends agree.</remarks>
    /// <exception cref="ArithmeticException">An entry is not finite.</exception>
    public void SymmetricEigen(Span<double> matrix, int size, Span<double> values)
    {
        matrix = matrix[..Entries(size, size, matrix.Length, nameof(matrix))];
        values = values[..Entries(size, 1, values.Length, nameof(values))];
        if (size == 0)
        {
            return;
        }

        // Given NaN, some libraries return nonsense and others iterate until they give up.
        if (!TensorPrimitives.IsFiniteAll<double>(matrix))
        {
            throw new ArithmeticException("A matrix with NaN or infinite entries has no eigendecomposition.");
        }

        Decompose(matrix, size, values);
        for (int row = 0; row < size; row++)
        {
            Span<double> vector = matrix.Slice(row * size, size);
            if (TensorPrimitives.MaxMagnitude<double>(vector) < 0)
            {
                TensorPrimitives.Negate(vector, vector);
            }
        }
    }

    public void Multiply(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination)
    {
        left = left[..Entries(rows, inner, left.Length, nameof(left))];
        right = right[..Entries(inner, columns, right.Length, nameof(right))];
        destination = destination[..Entries(rows, columns, destination.Length, nameof(destination))];
        if (destination.Overlaps(left) || destination.Overlaps(right))
        {
            throw new ArgumentException("A product cannot be written over one of its operands.", nameof(destination));
        }

        if (destination.IsEmpty || inner == 0)
        {
            destination.Clear();
            return;
        }

        Product(left, transposeLeft, right, transposeRight, rows, columns, inner, destination);
    }

    /// <inheritdoc/>
    /// <remarks>Only the lower triangle is read. On failure the vector is left as it was.</remarks>
    public bool TrySolvePositiveDefinite(Span<double> matrix, int size, Span<double> vector)
    {
        matrix = matrix[..Entries(size, size, matrix.Length, nameof(matrix))];
        vector = vector[..Entries(size, 1, vector.Length, nameof(vector))];
        if (size > 0 && !TryFactor(matrix, size))
        {
            return false;
        }

        // OpenBLAS takes a NaN pivot for a positive one.
        for (int row = 0; row < size; row++)
        {
            if (!double.IsFinite(matrix[(row * size) + row]))
            {
                return false;
            }
        }

        Cholesky.Solve(matrix, size, vector);
        return true;
    }

    // The three operations, on spans of exactly the right length, none of them empty.
    protected abstract void Decompose(Span<double> matrix, int size, Span<double> values);

    protected abstract void Product(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination);

    protected abstract bool TryFactor(Span<double> matrix, int size);

    private static int Entries(int rows, int columns, int available, string parameter) =>
        rows >= 0 && columns >= 0 && (long)rows * columns <= available
            ? rows * columns
            : throw new ArgumentException(
                InvariantText.Of($"A span of {available} values cannot hold a {rows} x {columns} matrix."), parameter);
}
