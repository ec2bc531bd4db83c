using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Stacks with one row a subject: a whole matrix flattened, or one triangle of it.</summary>
internal static class MatrixRows
{
    private const int SampleRows = 5;

    public static bool CouldHold(int length) => SquareSide(length) > 0 || TriangleSide(length) > 0;

    /// <summary>Null if the rows cannot be matrices.</summary>
    public static ArrayStack? TryRead(StridedArray array, ArrayRequest request)
    {
        array = array.Shape switch
        {
            [int count] => array with { Shape = [1, count], Strides = [0, array.Strides[0]], Labels = [] },
            [int count, 1] => array with { Shape = [1, count], Strides = [0, array.Strides[0]], Labels = [] },
            _ => array,
        };
        int length = array.Shape[1], square = SquareSide(length), side = TriangleSide(length);
        if (!CouldHold(length))
        {
            return null;
        }

        Limits.RequireRegions(square > 0 ? square : side);
        double[][] sample = [.. Enumerable.Range(0, Math.Min(SampleRows, array.Shape[0]))
            .Select(row => array.Slice(0, row).ToArray())];
        string[]? ids = array.LabelsOf(0) is { } labels && !RegionSet.AreDefault(labels) ? labels : null;
        if (square > 0 && (side == 0 || request.Triangle is null)
            && sample.All(row => MatrixRepair.Asymmetry(row, square) < 0.01))
        {
            return new ArrayStack(array.Shape[0], subject => Flattened(array.Slice(0, subject), square)) { Ids = ids };
        }

        if (side == 0)
        {
            return null;
        }

        (TriangleOrder order, string? warning) = request.Triangle is { } given
            ? (given, null)
            : Infer(array, sample, side, request);
        return new ArrayStack(array.Shape[0], subject => Unfolded(array.Slice(0, subject).ToArray(), side, order))
        {
            Ids = ids,
            Warning = warning,
        };
    }

    private static int SquareSide(int length) => (int)Math.Sqrt(length) is > 1 and int side && side * side == length ? side : 0;

    /// <summary>With the diagonal. Without it, the same length fits one region more.</summary>
    private static int TriangleSide(int length) =>
        (int)Math.Sqrt(2.0 * length) is > 1 and int side && (long)side * (side + 1) / 2 == length ? side : 0;

    private static (TriangleOrder Order, string Warning) Infer(
        StridedArray array, double[][] sample, int side, ArrayRequest request)
    {
        bool HasDiagonal(Func<int, int> position) => (sample[0][0] == 1 || !double.IsFinite(sample[0][0])) && side > 3
            && sample.All(row => Enumerable.Range(0, side).All(i => row[position(i)].Equals(sample[0][0]))
                && row.Count(value => value.Equals(row[0])) == side);

        bool lower = HasDiagonal(i => Triangle.Length(i + 1) - 1),
            upper = HasDiagonal(i => array.Shape[1] - Triangle.Length(side - i));
        if (lower != upper && request.Regions != side + 1)
        {
            return (lower ? TriangleOrder.LowerWithDiagonal : TriangleOrder.UpperWithDiagonal,
                $"Each row was read as the {(lower ? "lower" : "upper")} triangle of {side} regions, since it has a diagonal in "
                + $"those places.");
        }

        if (request.Regions is { } regions && (regions == side || regions == side + 1))
        {
            return (regions == side ? TriangleOrder.UpperWithDiagonal : TriangleOrder.Upper,
                $"Each row was read as the upper triangle of {regions} regions, row by row. "
                + $"If it is the lower one, say so with --triangle.");
        }

        throw new ContentException(
            $"It holds {array.Description}, which is not square. "
            + $"If each row is one subject's triangle, it fits {side + 1} regions "
            + $"without the diagonal and {side} with it: say which with --triangle upper, lower, upper-with-diagonal or "
            + "lower-with-diagonal, or give --regions. If these are time series, use --timeseries.");
    }

    private static Grid Flattened(StridedArray row, int side)
    {
        var grid = new Grid(side, side);
        row.CopyTo(grid.Values);
        return grid;
    }

    private static Grid Unfolded(double[] entries, int side, TriangleOrder order)
    {
        int gap = order is TriangleOrder.Upper or TriangleOrder.Lower ? 1 : 0, regions = side + gap;
        bool upper = order is TriangleOrder.Upper or TriangleOrder.UpperWithDiagonal;
        var grid = new Grid(regions, regions);
        Span<double> matrix = grid.Values;
        matrix.Clear();
        for (int row = 0, entry = 0; row < regions; row++)
        {
            for (int column = upper ? row + gap : 0; column < (upper ? regions : row + 1 - gap); column++)
            {
                matrix[(row * regions) + column] = matrix[(column * regions) + row] = entries[entry++];
            }
        }

        return grid;
    }
}
