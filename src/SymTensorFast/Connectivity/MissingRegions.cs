using System.Buffers;
using System.Numerics.Tensors;
using SymTensorFast.Data;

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

    /// <summary>Sets every entry of the marked regions in a packed triangle.</summary>
    public static void Fill(Span<double> packed, ReadOnlySpan<bool> missing, double edge, double diagonal)
    {
        for (int region = 0; region < missing.Length; region++)
        {
            if (!missing[region])
            {
                continue;
            }

            for (int other = 0; other < missing.Length; other++)
            {
                packed[Triangle.Index(region, other)] = region == other ? diagonal : edge;
            }
        }
    }

    /// <summary>Spreads the other regions' triangle, at the start of <paramref name="packed"/>, over all regions.</summary>
    public static void Expand(Span<double> packed, ReadOnlySpan<bool> missing, double diagonal)
    {
        int source = Triangle.Length(missing.Count(false));
        int target = Triangle.Length(missing.Length);

        // Backwards, because every entry moves to a later place.
        for (int row = missing.Length - 1; row >= 0 && source < target; row--)
        {
            for (int column = row; column >= 0; column--)
            {
                target--;
                if (!missing[row] && !missing[column])
                {
                    packed[target] = packed[--source];
                }
            }
        }

        Fill(packed, missing, double.NaN, diagonal);
    }
}
