using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>A Math.NET provider. It takes arrays of exact length, so products and eigendecompositions allocate.</summary>
/// <param name="provider">What does the work.</param>
/// <param name="reason">Why it was chosen.</param>
/// <param name="setNativeThreads">Sets the thread count of the provider's native library, if it has one.</param>
internal sealed class MathNetBackend(ILinearAlgebraProvider provider, string reason, Action<int>? setNativeThreads = null)
    : LinearAlgebraBackend(
        "mathnet", $"Math.NET Numerics {typeof(Control).Assembly.GetName().Version}, provider: {provider}", reason)
{
    // Math.NET passes its count on to MKL only as MKL loads, so a later change must be made in both.
    private readonly ProcessThreadLimit _threadLimit = new(() => Control.MaxDegreeOfParallelism, threads =>
    {
        Control.MaxDegreeOfParallelism = threads;
        setNativeThreads?.Invoke(threads);
    });

    protected override void Decompose(Span<double> matrix, int size, Span<double> values)
    {
        _threadLimit.Enter();
        try
        {
            MathNetEigen.Decompose(provider, matrix, size, values);
        }
        finally
        {
            _threadLimit.Leave();
        }
    }

    protected override void Product(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination)
    {
        double[] product = new double[destination.Length];
        _threadLimit.Enter();
        try
        {
            // Read column by column, a row-major matrix is its own transpose, and (LR)' = R'L'.
            provider.MatrixMultiplyWithUpdate(
                Operation(transposeRight), Operation(transposeLeft), 1,
                right.ToArray(), transposeRight ? inner : columns, transposeRight ? columns : inner,
                left.ToArray(), transposeLeft ? rows : inner, transposeLeft ? inner : rows,
                0, product);
        }
        finally
        {
            _threadLimit.Leave();
        }

        product.CopyTo(destination);
    }

    // Solver iterations must not allocate, and the provider reports an indefinite matrix by throwing.
    protected override bool TryFactor(Span<double> matrix, int size) => Cholesky.TryFactor(matrix, size);

    private static Transpose Operation(bool transpose) => transpose ? Transpose.Transpose : Transpose.DontTranspose;
}
