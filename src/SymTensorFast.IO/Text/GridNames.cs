using static SymTensorFast.IO.Sequences;

namespace SymTensorFast.IO;

/// <summary>Finds the names of a text file's rows and columns, also where they are numbers and so look like data.</summary>
internal static class GridNames
{
    public static StridedArray Apply(StridedArray grid, GridBody body, GridDialect dialect)
    {
        if (grid.Count == 0)
        {
            throw new ContentException("It holds no rows of numbers. Check the path.");
        }

        string[]? rowNames = dialect.Labels == 0 ? null : RowNames(body.Labels, grid.Shape[0]);
        (string[]? columnNames, string? corner) = HeaderNames(dialect, grid.Shape[1]);
        bool numberedHeader = columnNames is null && HasNumberedHeader(grid, body.CornerIsEmpty, rowNames);
        if (numberedHeader)
        {
            columnNames = Array.ConvertAll(grid.Slice(0, 0).ToArray(), value => double.IsNaN(value) ? "" : Wording.Number(value));
            grid = grid.Range(0, 1, grid.Shape[0] - 1);
            rowNames = rowNames?[1..];
        }

        if (rowNames is null && grid.Shape[1] > 1 && HasNumberedRows(grid, columnNames))
        {
            rowNames = Array.ConvertAll(grid.Slice(1, 0).ToArray(), Wording.Number);
            if (columnNames?.Length == grid.Shape[1])
            {
                corner = columnNames[0];
                columnNames = columnNames[1..];
            }

            grid = grid.Range(1, 1, grid.Shape[1] - 1);
        }

        if (columnNames is not null && columnNames.Length != grid.Shape[1])
        {
            throw Miscounted(columnNames.Length, grid.Shape[1]);
        }

        bool afni = dialect is { Header: not null, HeaderIsComment: false } && columnNames is not null && rowNames is null
            && Array.TrueForAll(columnNames, name => name is [>= '0' and <= '9', ..]) && !numberedHeader;
        return GridCounters.Remove(grid with { Labels = [rowNames, columnNames], TimeAxis = afni || IsTime(corner) ? 0 : null });
    }

    private static bool IsIndex(string name) => IsTime(name) || name.ToLowerInvariant() is "" or "index" or "unnamed: 0" or "id"
        or "subject" or "subject_id" or "sub_id" or "participant_id" or "eid" or "roi" or "region" or "label" or "node";

    /// <summary>The last column of labels, which is the names where an index comes first.</summary>
    private static string[] RowNames(List<string[]> labels, int rows) => [.. labels.Take(rows).Select(row => row[^1])];

    private static (string[]? Names, string? Corner) HeaderNames(GridDialect dialect, int columns)
    {
        if (dialect.Header is not { } header)
        {
            return (null, null);
        }

        int length = CellReader.FilledLength(header);
        bool spaced = dialect.Delimiter == CellReader.Spaces;
        if (dialect.HeaderIsComment && spaced && columns < 12 && !Array.TrueForAll(header, LooksLikeName))
        {
            // A few words of prose may happen to be as many as the columns.
            return (null, null);
        }

        if (length == columns + dialect.Labels)
        {
            return (header[dialect.Labels..length], dialect.Labels > 0 ? header[dialect.Labels - 1] : null);
        }

        // One short: R leaves out the corner, and with spaces an empty corner cannot be seen.
        if (length == columns || (length == columns - 1 && dialect.Labels == 0 && !dialect.HeaderIsComment && !spaced))
        {
            return (header[..length], null);
        }

        if (length == columns - 1 && dialect.Labels == 0 && !dialect.HeaderIsComment && Array.TrueForAll(header, LooksLikeName))
        {
            return (header[..length], null);
        }

        // Far too few cells make a title, but a near miss is a header that lost or gained a name.
        bool nearMiss = !dialect.HeaderIsComment && !spaced && length > 2 && 2 * length > columns;
        return nearMiss ? throw Miscounted(length, columns) : (null, null);
    }

    private static bool LooksLikeName(string word) =>
        word.Any(letter => letter is '_' or (>= '0' and <= '9')) && char.IsLetter(word[0]);

    private static bool HasNumberedHeader(StridedArray grid, bool cornerIsEmpty, string[]? rowNames)
    {
        int rows = grid.Shape[0];
        int columns = grid.Shape[1];
        if (rows < 3)
        {
            return false;
        }

        double[] first = grid.Slice(0, 0).ToArray();
        ReadOnlySpan<double> labels = first.AsSpan(cornerIsEmpty && rowNames is null ? 1 : 0);
        if (labels.Length < 2 || Array.Exists(first[1..], value => !double.IsFinite(value)))
        {
            return false;
        }

        bool steady = IsSteady(labels);
        if (rows == columns && rowNames is null)
        {
            // Counts may rise along a row by chance, so a square needs its labels on both sides, and an empty corner.
            double[] side = grid.Slice(1, 0).ToArray();
            return cornerIsEmpty && (IsCounting(labels) || (IsWhole(labels) && !IsWhole(grid.Slice(0, 1).ToArray())))
                && (labels.SequenceEqual(side.AsSpan(1)) || IsSteady(side.AsSpan(1)));
        }

        if (!IsCounting(labels) && !steady && !(IsWhole(labels) && rows == columns + 1))
        {
            return false;
        }

        bool wholeData = IsWhole(grid.Slice(0, 1).ToArray()) && IsWhole(grid.Slice(0, 2).ToArray());
        bool fromStart = steady && labels[0] <= 1 && labels.Length >= 4;
        if (IsCounting(labels))
        {
            return rows != columns && (!wholeData || fromStart || rows == columns + 1 || (cornerIsEmpty && steady));
        }

        return rows != columns && (steady ? fromStart : !wholeData);
    }

    private static bool HasNumberedRows(StridedArray grid, string[]? columnNames)
    {
        int rows = grid.Shape[0];
        int columns = grid.Shape[1];
        if (columnNames is not null && (columnNames.Length == columns - 1 || IsIndex(columnNames[0])))
        {
            double[] index = grid.Slice(1, 0).ToArray();
            return IsWhole(index) ? index.Distinct().Count() == rows && !Array.Exists(index, double.IsNaN) : IsRising(index);
        }

        // No measurement counts 0, 1, 2, 3 or 1, 2, 3, 4 to its end, except by design in a square.
        if (rows == columns || rows < 4 || grid.Range(0, 0, 2).Slice(1, 0).ToArray() is not ([0, 1] or [1, 2]))
        {
            return false;
        }

        double[] side = grid.Slice(1, 0).ToArray();
        bool hasExtraColumn = columns == rows + 1;
        bool isExplained = columnNames is null
            ? hasExtraColumn || !IsWhole(grid.Slice(1, 1).ToArray())
            : hasExtraColumn && columnNames[0] is "X" or "V1" or "Var1" or "...1";
        return isExplained && IsSteady(side);
    }

    private static ContentException Miscounted(int names, int columns) => new(
        $"Its header has {Wording.Count(names, "name")}, but its rows have {Wording.Count(columns, "value")}. Give each column "
        + "one name, or remove the header.",
        InputProblem.SizeMismatch);
}
