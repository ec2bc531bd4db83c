using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace SymTensorFast.LinearAlgebra;

/// <summary>The symmetric eigendecomposition of a Math.NET provider, on spans.</summary>
internal static class MathNetEigen
{
    public static void Decompose(ILinearAlgebraProvider provider, Span<double> matrix, int size, Span<double> values)
    {
        double[] vectors = new double[matrix.Length];
        var complexValues = new Complex[size];
        provider.EigenDecomp(isSymmetric: true, size, matrix.ToArray(), vectors, complexValues, new double[matrix.Length]);

        // Math.NET's columns are our rows.
        vectors.CopyTo(matrix);
        for (int i = 0; i < size; i++)
        {
            values[i] = complexValues[i].Real;
        }
    }
}
