using System.Buffers;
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

        int size = missing.Length;
        int[] rented = ArrayPool<int>.Shared.Rent(size);
        Span<int> gaps = rented.AsSpan(0, size);
        for (int region = 0; region < size; region++)
        {
            gaps[region] = matrix.Slice(region * size, size).Count(double.NaN);
        }

        int marked = 0;
        while (TensorPrimitives.Max<int>(gaps) > 0)
        {
            int worst = TensorPrimitives.IndexOfMax<int>(gaps);
            for (int region = 0; region < size; region++)
            {
                gaps[region] -= double.IsNaN(matrix[(worst * size) + region]) ? 1 : 0;
            }

            missing[worst] = true;
            gaps[worst] = 0;
            marked++;
        }

        ArrayPool<int>.Shared.Return(rented);
        return marked;
    }
}
