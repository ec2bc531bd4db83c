namespace SymTensorFast.IO;

/// <summary>Takes off the columns at either side of a grid that count or label its rows, and so are no measurement.</summary>
internal static class GridCounters
{
    /// <summary>Measurements are fractions, so beside them a few whole numbers that rise are enough.</summary>
    private const int FewestBesideFractions = 3;

    /// <summary>A measurement does not rise in equal steps for this long.</summary>
    private const int FewestSteady = 8;

    private const int MostColumns = 3;

    public static StridedArray Remove(StridedArray grid)
    {
        for (int removed = 0; removed < MostColumns && grid.Shape is [>= FewestBesideFractions, > 2]; removed++)
        {
            int last = grid.Shape[1] - 1;
            if (Counts(grid, 0, neighbour: 1))
            {
                grid = Without(grid, 0);
            }
            else if (Counts(grid, last, neighbour: last - 1))
            {
                grid = Without(grid, last);
            }
            else
            {
                break;
            }
        }

        return grid;
    }

    private static bool Counts(StridedArray grid, int column, int neighbour)
    {
        // Nearly every column fails here, at the cost of three values.
        Span<double> start = stackalloc double[FewestBesideFractions];
        grid.Slice(1, column).Range(0, 0, start.Length).CopyTo(start);
        bool isNamed = Sequences.IsTime(grid.LabelsOf(1)?[column]);
        if (!Sequences.IsRising(start) || !(isNamed || Sequences.IsWhole(start) || Sequences.IsSteady(start)))
        {
            return false;
        }

        double[] values = grid.Slice(1, column).ToArray();
        if (isNamed)
        {
            return Sequences.IsRising(values);
        }

        if (IsMatrix(grid, column, values))
        {
            return false;
        }

        if (values.Length >= FewestSteady && Sequences.IsSteady(values))
        {
            return true;
        }

        // Under a name of its own, or in a few rows of triangles, a column of whole numbers may be data.
        bool mayLabel = column == 0 && grid.LabelsOf(1) is null && (values.Length > 3 || grid.Shape[1] > 10);
        return mayLabel && Sequences.IsCounting(values) && Sequences.AreMostlyFractions(grid.Slice(1, neighbour).ToArray());
    }

    /// <summary>A square whose row mirrors the column, or is left empty.</summary>
    private static bool IsMatrix(StridedArray grid, int column, double[] values) => grid.Shape[0] == grid.Shape[1]
        && grid.Slice(0, column).ToArray().Zip(values).All(pair => pair.First == pair.Second || pair.First is 0 or double.NaN);

    private static StridedArray Without(StridedArray grid, int column)
    {
        string[]? names = grid.LabelsOf(1);
        bool isTime = Sequences.IsTime(names?[column]);
        int first = column == 0 ? 1 : 0;
        int width = grid.Shape[1] - 1;
        string[]? rowNames = grid.LabelsOf(0);
        bool givesLabels = rowNames is null && column == 0 && !isTime;
        if (givesLabels)
        {
            rowNames = Array.ConvertAll(grid.Slice(1, 0).ToArray(), Wording.Number);
        }

        return grid.Range(1, first, width) with
        {
            Labels = [isTime ? null : rowNames, names?[first..(first + width)]],
            TimeAxis = isTime ? 0 : grid.TimeAxis,
            LostCounter = grid.LostCounter || !isTime,
        };
    }
}
