namespace SymTensorFast.IO;

/// <summary>Points out cells that were read as they stand, but probably mean something else.</summary>
internal static class ColumnChecks
{
    /// <summary>With fewer other values, their range says little.</summary>
    private const int FewestValues = 8;

    private static readonly HashSet<string> NoAnswerWords =
    [
        "?", "-", "--", "UNKNOWN", "UNK", "MISSING", "REFUSED", "DECLINED", "DON'T KNOW", "DO NOT KNOW", "NO ANSWER",
        "NOT REPORTED", "NOT AVAILABLE", "PREFER NOT TO SAY", "PREFER NOT TO ANSWER", "777", "888", "999", "9999", "-99",
    ];

    /// <summary>Call it once the column has been read, as numbers or as levels.</summary>
    public static IEnumerable<string> Warnings(TableColumn column, int[] rows, bool namesOnly)
    {
        if (namesOnly)
        {
            // Any number is as good a name of a family or a site as another.
            return column.IsNumeric(rows) ? [] : Spellings.Warnings(column, rows);
        }

        return column.IsNumeric(rows) || column.TopCode is not null
            ? [.. TopCode(column, rows), .. NumericCodes(column, rows)]
            : [.. TextCodes(column, rows), .. Spellings.Warnings(column, rows)];
    }

    /// <summary>The numbers that questionnaires use for "refused", "don't know" and "not asked".</summary>
    private static bool IsCode(double value) => Math.Abs(value) switch
    {
        9 or 77 or 88 or 97 or 98 or 99 or 99.9 or 99.99 => true,
        555 or 666 or 777 or 888 or 997 or 998 or 999 or 999.9 or 999.99 => true,
        7777 or 8888 or 9997 or 9998 or 9999 or 77777 or 88888 or 99999 or 999999 or 9999999 => true,
        _ => value is -1 or -7 or -8,
    };

    private static bool IsFarOutside(double code, double least, double most)
    {
        double range = most - least;
        if (code < 0 && least >= 0)
        {
            // Among values that are never negative, such a code need not be far.
            return least - code > Math.Max(range / 4, 2);
        }

        // The shorter the code, the likelier it is that a true value happens to be it.
        double gap = Math.Max(code - most, least - code);
        return gap > (Math.Abs(code) < 100 ? 1.5 : 1) * range;
    }

    private static IEnumerable<string> NumericCodes(TableColumn column, int[] rows)
    {
        var codes = new SortedDictionary<double, int>();
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        int others = 0;
        foreach (int row in rows)
        {
            double value = column.Value(row);
            if (IsCode(value))
            {
                codes[value] = codes.GetValueOrDefault(value) + 1;
            }
            else if (!double.IsNaN(value))
            {
                least = Math.Min(least, value);
                most = Math.Max(most, value);
                others++;
            }
        }

        bool hasRange = others >= FewestValues && least < most;
        double[] far = [.. codes.Keys.Where(code => hasRange && IsFarOutside(code, least, most))];
        if (far.Length > 0)
        {
            string Counted(double code) => $"{Wording.Number(code)} for {Wording.Count(codes[code], "subject")}";
            string found = Wording.List(far.Select(Counted));
            string range = FormattableString.Invariant($"{least:G4} to {most:G4}");
            yield return $"Column {Wording.Quote(column.Name)} has {found}, far outside its other values ({range}). "
                + $"If that stands for no answer, give --missing {string.Join(',', far.Select(Wording.Number))}.";
        }
    }

    private static IEnumerable<string> TextCodes(TableColumn column, int[] rows)
    {
        string[] codes = [.. column.Spellings(rows).Keys.Where(cell => NoAnswerWords.Contains(column.KeyOf(cell)))];
        if (codes.Length > 0)
        {
            yield return $"Column {Wording.Quote(column.Name)} has {Wording.List(codes.Select(Wording.Quote))} as a level. "
                + "If that stands for no answer, pass it to --missing.";
        }
    }

    private static IEnumerable<string> TopCode(TableColumn column, int[] rows)
    {
        int count = column.TopCode is { } code ? rows.Count(row => column.Cells[row] == code.Cell) : 0;
        if (count > 0)
        {
            (string cell, double value) = column.TopCode!.Value;
            yield return $"Column {Wording.Quote(column.Name)} has {Wording.Quote(cell)} for {Wording.Count(count, "subject")}. "
                + $"It was read as {Wording.Number(value)}; pass it to --missing to leave them out.";
        }
    }
}
