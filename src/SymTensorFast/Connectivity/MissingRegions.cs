using System.Numerics.Tensors;

namespace SymTensorFast.Measures;

/// <summary>Finds regions to leave out of a full symmetric matrix, so that the rest of it has no NaN.</summary>
internal static class MissingRegions
{
    /// <summary>Marks the region with the most NaN until none is left, and returns how many it marked.</summary>
    public static int Find(ReadOnlySpan<double> matrix, Span<bool> missing)
    {
        missing.Clear();
        if (!TensorPrimitives.IsNaNAny(matrix))
        {
            return 0;
        }

        int size = missing.Length, marked = 0;
        int[] gaps = new int[size];
        for (int entry = 0; entry < matrix.Length; entry++)
        {
            gaps[entry / size] += double.IsNaN(matrix[entry]) ? 1 : 0;
        }

        while (TensorPrimitives.IndexOfMax<int>(gaps) is int worst && gaps[worst] > 0)
        {
            for (int region = 0; region < size; region++)
            {
                gaps[region] -= double.IsNaN(matrix[(worst * size) + region]) ? 1 : 0;
            }

            (missing[worst], gaps[worst]) = (true, 0);
            marked++;
        }

        return marked;
    }
}
