namespace SymTensorFast.IO;

/// <summary>Tells whether a list's rows or its column of indices give the order of the regions.</summary>
internal static class RegionOrder
{
    /// <summary>The rows, in the order of the data's regions.</summary>
    /// <param name="names">As the file lists them.</param>
    /// <param name="indices">Its numbers for them, if any.</param>
    /// <param name="isNamedIndex">Whether that column is called index, as in BIDS.</param>
    /// <param name="note">What was assumed, if rows and indices disagree.</param>
    public static int[] Of(string[] names, string[]? indices, bool isNamedIndex, out string? note)
    {
        note = null;
        int[] rows = [.. Enumerable.Range(0, names.Length)];
        double[] numbers = Array.ConvertAll(indices ?? [], Number);
        bool areIndices = Array.TrueForAll(numbers, double.IsInteger) && numbers.Distinct().Count() == rows.Length;
        if (!areIndices || Sequences.IsRising(numbers))
        {
            return rows;
        }

        // Scattered codes, such as FreeSurfer's, may only describe rows that are in the data's order.
        bool arePositions = numbers.Max() - numbers.Min() == rows.Length - 1;
        if (isNamedIndex || arePositions || IsAlphabetical(names))
        {
            note = "Its rows are not in the order of their indices. The regions were placed by index.";
            return [.. rows.OrderBy(row => numbers[row])];
        }

        note = "Its rows are not in the order of their numbers. The regions were taken row by row; "
            + "if the numbers give the order, call their column index.";
        return rows;
    }

    private static double Number(string cell)
    {
        NumberCell.Parse(cell, out double value);
        return value;
    }

    private static bool IsAlphabetical(string[] names) => names.Length > 3
        && (names.SequenceEqual(names.Order(StringComparer.Ordinal))
            || names.SequenceEqual(names.Order(StringComparer.OrdinalIgnoreCase)));
}
