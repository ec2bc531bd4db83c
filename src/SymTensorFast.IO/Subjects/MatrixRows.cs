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
        if (array.Shape is [_] or [_, 1])
        {
            array = array with { Shape = [1, array.Shape[0]], Strides = [0, array.Strides[0]], Labels = [] };
        }

        int square = SquareSide(array.Shape[1]);
        int side = TriangleSide(array.Shape[1]);
        if (square == 0 && side == 0)
        {
            return null;
        }

        Limits.RequireRegions(square > 0 ? square : side);
        int subjects = array.Shape[0];
        double[] Row(int subject) => array.Slice(0, subject).ToArray();
        double[][] sample = [.. Enumerable.Range(0, Math.Min(SampleRows, subjects)).Select(Row)];
        string[]? ids = array.LabelsOf(0) is { } labels && !RegionSet.AreDefault(labels) ? labels : null;
        bool mayBeSquare = square > 0 && (side == 0 || request.Triangle is null);
        if (mayBeSquare && sample.All(row => MatrixRepair.Asymmetry(row, square) < 0.01))
        {
            return new ArrayStack(subjects, subject => Flattened(array.Slice(0, subject), square)) { Ids = ids };
        }

        if (side == 0)
        {
            return null;
        }

        string? warning = null;
        TriangleOrder order = request.Triangle ?? Infer(array, sample, side, request, out warning);
        return new ArrayStack(subjects, subject => Unfolded(Row(subject), side, order)) { Ids = ids, Warning = warning };
    }

    /// <summary><paramref name="side"/> counts the regions that the entries would fill with a diagonal.</summary>
    public static Grid Unfolded(double[] entries, int side, TriangleOrder order)
    {
        int gap = order is TriangleOrder.Upper or TriangleOrder.Lower ? 1 : 0;
        int regions = side + gap;
        bool upper = order is TriangleOrder.Upper or TriangleOrder.UpperWithDiagonal;
        var grid = new Grid(regions, regions);
        Span<double> matrix = grid.Values;
        matrix.Clear();
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            int start = upper ? row + gap : 0;
            int end = upper ? regions : row + 1 - gap;
            for (int column = start; column < end; column++)
            {
                double value = entries[entry++];
                matrix[(row * regions) + column] = value;
                matrix[(column * regions) + row] = value;
            }
        }

        return grid;
    }

    private static int SquareSide(int length)
    {
        int side = (int)Math.Sqrt(length);
        return side > 1 && side * side == length ? side : 0;
    }

    /// <summary>With the diagonal. Without it, the same length fits one region more.</summary>
    private static int TriangleSide(int length)
    {
        int side = (int)Math.Sqrt(2.0 * length);
        return side > 1 && (long)side * (side + 1) / 2 == length ? side : 0;
    }

    private static TriangleOrder Infer(StridedArray array, double[][] sample, int side, ArrayRequest request, out string warning)
    {
        bool lower = HasDiagonal(sample, side, i => Triangle.Length(i + 1) - 1);
        bool upper = HasDiagonal(sample, side, i => array.Shape[1] - Triangle.Length(side - i));
        if (lower != upper && request.Regions != side + 1)
        {
            warning = $"Each row was read as the {(lower ? "lower" : "upper")} triangle of {side} regions, "
                + "since it has a diagonal in those places.";
            return lower ? TriangleOrder.LowerWithDiagonal : TriangleOrder.UpperWithDiagonal;
        }

        if (request.Regions is not { } regions || (regions != side && regions != side + 1))
        {
            throw new ContentException(
                $"It holds {array.Description}, which is not square. If each row is one subject's triangle, it fits "
                + $"{side + 1} regions without the diagonal and {side} with it: say which with --triangle upper, lower, "
                + "upper-with-diagonal or lower-with-diagonal, or give --regions. If these are time series, use --timeseries.");
        }

        return TriangleEvidence.Decide(array, side, hasDiagonal: regions == side, out warning);
    }

    /// <summary>Whether one telling value stands in these places and no others. nilearn divides its diagonal by root 2.</summary>
    private static bool HasDiagonal(double[][] sample, int side, Func<int, int> position)
    {
        double first = sample[0][0];
        bool isTelling = first is 0 or 1 || !double.IsFinite(first) || Math.Abs(first - Math.Sqrt(0.5)) < 1e-4;

        // numpy.corrcoef leaves a few units of rounding on its diagonal.
        bool IsSame(double value) => value.Equals(first) || Math.Abs(value - first) < 1e-12 * Math.Abs(first);
        return (isTelling || Math.Abs(first - 1) < 1e-12) && side > 3 && sample.All(
            row => Enumerable.Range(0, side).All(i => IsSame(row[position(i)])) && row.Count(IsSame) == side);
    }

    private static Grid Flattened(StridedArray row, int side)
    {
        var grid = new Grid(side, side);
        row.CopyTo(grid.Values);
        return grid;
    }
}
