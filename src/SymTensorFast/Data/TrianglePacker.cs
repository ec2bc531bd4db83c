using System.Numerics;

namespace SymTensorFast.Data;

/// <summary>Brings half a matrix, in any <see cref="PackedOrder"/>, into the layout of <see cref="Triangle"/>.</summary>
internal static class TrianglePacker
{
    /// <exception cref="InputException">There is no such order, or the triangle has another length.</exception>
    public static void Pack<T>(ReadOnlySpan<T> triangle, PackedOrder order, int regions, Span<double> destination)
        where T : IFloatingPointIeee754<T>
    {
        if (!Enum.IsDefined(order))
        {
            throw new InputException(InputProblem.InvalidOption, $"There is no order of a triangle numbered {order}.");
        }

        bool isLower = order is PackedOrder.Lower or PackedOrder.StrictLower;
        int skipped = order is PackedOrder.StrictLower or PackedOrder.StrictUpper ? 1 : 0;
        int length = Triangle.Length(regions - skipped);
        if (triangle.Length != length)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"A triangle of {regions} regions in the order {order} has {length} entries, not {triangle.Length}.");
        }

        destination.Clear();
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            int first = isLower ? 0 : row + skipped;
            int last = isLower ? row - skipped : regions - 1;
            for (int column = first; column <= last; column++)
            {
                destination[Triangle.Index(row, column)] = double.CreateTruncating(triangle[entry++]);
            }
        }
    }
}
