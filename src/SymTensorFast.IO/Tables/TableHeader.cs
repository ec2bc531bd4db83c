namespace SymTensorFast.IO;

/// <summary>Tells a table's header from a first row of data.</summary>
internal static class TableHeader
{
    /// <param name="first">The row in doubt.</param>
    /// <param name="body">Some of the rows below it.</param>
    /// <param name="wanted">The columns that the user names.</param>
    public static bool IsData(string[] first, List<string[]> body, string[] wanted)
    {
        // A column is asked for by a name in this row, and could not be meant by number.
        string[] numbers = [.. new Positions(first.Length)];
        if (wanted.Except(numbers).Intersect(first, StringComparer.OrdinalIgnoreCase).Any())
        {
            return false;
        }

        bool anyNumber = false;
        bool allRecur = true;
        bool allAlike = true;
        for (int column = 0; column < first.Length; column++)
        {
            string cell = first[column];
            string[] below = [.. body.Select(row => row.ElementAtOrDefault(column) ?? "").Where(other => other.Length > 0)];
            CellKind kind = NumberCell.Parse(cell, out _);
            if (kind == CellKind.Text && 2 * below.Count(NumberCell.IsNumber) > below.Length)
            {
                return false;
            }

            anyNumber |= kind.IsNumber();
            allRecur &= below.Contains(cell);
            allAlike &= kind != CellKind.Text || below.Select(Pattern).Contains(Pattern(cell));
        }

        bool byNumber = wanted.Length > 0 && !wanted.Except(numbers).Any();
        if (IsCounted(first))
        {
            return allRecur;
        }

        return byNumber ? anyNumber || allAlike : anyNumber && allAlike && wanted.Length == 0;
    }

    /// <summary>What pandas writes above columns without names: 0, 1, 2, perhaps after an empty corner.</summary>
    private static bool IsCounted(string[] cells)
    {
        string[] names = cells is ["", _, ..] ? cells[1..] : cells;
        return RegionSet.CounterPrefix(names) == "" && (names.Length > 1 || names[0] == "0");
    }

    /// <summary>What ids share: sub-01 and sub-17 both give "sub-".</summary>
    private static string Pattern(string cell) => string.Concat(cell.Where(letter => !char.IsAsciiDigit(letter)));
}
