using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using SymTensorFast.Native;

namespace SymTensorFast.LinearAlgebra;

/// <summary>A Math.NET provider. It takes arrays of exact length, so products and eigendecompositions allocate.</summary>
internal sealed class MathNetBackend(ILinearAlgebraProvider provider, string reason) : LinearAlgebraBackend(
    "mathnet", $"Math.NET Numerics {typeof(Control).Assembly.GetName().Version}, provider: {provider}", reason)
{
    private static readonly ProcessThreadLimit ThreadLimit =
        new(() => Control.MaxDegreeOfParallelism, threads => Control.MaxDegreeOfParallelism = threads);

    protected override void Decompose(Span<double> matrix, int size, Span<double> values)
    {
        ThreadLimit.Enter();
        try
        {
            MathNetEigen.Decompose(provider, matrix, size, values);
        }
        finally
        {
            ThreadLimit.Leave();
        }
    }

    protected override void Product(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination)
    {
        double[] product = new double[destination.Length];
        ThreadLimit.Enter();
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
            ThreadLimit.Leave();
        }

        product.CopyTo(destination);
    }

    // Solver iterations must not allocate, and the provider reports an indefinite matrix by throwing.
    protected override bool TryFactor(Span<double> matrix, int size) => Cholesky.TryFactor(matrix, size);

    private static Transpose Operation(bool transpose) => transpose ? Transpose.Transpose : Transpose.DontTranspose;
}
