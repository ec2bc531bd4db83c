using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Needs no native library. Only the eigendecomposition allocates.</summary>
internal sealed class ManagedBackend(string reason) : LinearAlgebraBackend(
    "managed", $"Managed code on {Vector<byte>.Count * 8}-bit vectors, with Math.NET's eigendecomposition", reason)
{
    protected override void Decompose(Span<double> matrix, int size, Span<double> values) =>
        MathNetEigen.Decompose(ManagedLinearAlgebraProvider.Instance, matrix, size, values);

    protected override void Product(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination) =>
        TiledProduct.Multiply(left, transposeLeft, right, transposeRight, rows, columns, inner, destination);

    protected override bool TryFactor(Span<double> matrix, int size) => Cholesky.TryFactor(matrix, size);
}
