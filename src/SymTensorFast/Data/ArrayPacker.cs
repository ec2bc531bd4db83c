using System.Numerics;
using System.Numerics.Tensors;

namespace SymTensorFast.Data;

/// <summary>Checks one full array of any order and reduces it to the entries that its layout stores.</summary>
internal static class ArrayPacker
{
    /// <summary>Averages the entries that share a place. <paramref name="subject"/> is only for messages.</summary>
    /// <exception cref="InputException">The layout is symmetric and the array is not.</exception>
    public static void Pack<T>(ReadOnlySpan<T> array, Layout layout, int? subject, Span<double> destination)
        where T : IFloatingPointIeee754<T>
    {
        if (layout.IsTriangle)
        {
            MatrixPacker.Pack(array, layout.Dimensions[0], subject, destination);
            return;
        }

        if (!layout.IsSymmetric)
        {
            TensorPrimitives.ConvertTruncating(array, destination);
            return;
        }

        int[] places = layout.Places;
        double largest = 0;
        destination[..layout.Length].Clear();
        for (int entry = 0; entry < places.Length; entry++)
        {
            double value = double.CreateTruncating(array[entry]);
            destination[places[entry]] += value;
            largest = double.MaxNumber(largest, Math.Abs(value));
        }

        layout.Unweigh(destination);
        for (int entry = 0; entry < places.Length; entry++)
        {
            double value = double.CreateTruncating(array[entry]);
            double mean = destination[places[entry]];
            bool isClose = Math.Abs(value - mean) <= MatrixPacker.AsymmetryTolerance * largest;
            if (!isClose && !value.Equals(mean))
            {
                throw new InputException(
                    InputProblem.Asymmetric,
                    $"The array{MatrixPacker.Of(subject)} is not symmetric: entry {layout.Describe(entry)} is {value}, but the "
                    + $"mean over all orders of those indices is {mean} (counting from 0). "
                    + $"Make them equal, or use CP or Tucker regression.");
            }
        }
    }
}
