using System.Buffers;
using System.Numerics.Tensors;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

internal static class BasisSlopes
{
    /// <summary>The regression of some values on a basis that is orthonormal under the subjects' shares.</summary>
    public static double[] Slopes(this CovariateBasis basis, ReadOnlySpan<double> values, double[] shares)
    {
        double[] weighted = ArrayPool<double>.Shared.Rent(shares.Length);
        TensorPrimitives.Multiply(values, shares, weighted);
        double[] slopes = new double[basis.Count];
        for (int k = 0; k < slopes.Length; k++)
        {
            slopes[k] = TensorPrimitives.Dot<double>(basis.Columns[k], weighted.AsSpan(0, shares.Length));
        }

        ArrayPool<double>.Shared.Return(weighted);
        return slopes;
    }
}
