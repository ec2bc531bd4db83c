namespace SymTensorFast.IO;

/// <summary>
/// A covariate's column: a number, or with <paramref name="Levels"/> an indicator for each level but the first.
/// </summary>
internal sealed record CovariateCoding(string Column, string[]? Levels)
{
    private const int MostLevels = 1000;

    public string[] Names { get; } = Levels is null ? [Column] : [.. Levels.Skip(1).Select(level => $"{Column}={level}")];

    public static CovariateCoding Learn(TableColumn column, int[] rows, bool categorical)
    {
        bool numeric = !categorical && column.IsNumeric(rows);
        string[] levels = column.Levels(rows, numeric ? 1 : MostLevels);
        if (levels.Length == 1)
        {
            throw column.Refusal(
                $"is constant: {Wording.Quote(levels[0])} for every subject. Leave it out of the covariates.",
                InputProblem.InvalidCovariate);
        }

        if (!numeric && (levels.Length > MostLevels || (levels.Length > 10 && 2 * levels.Length > rows.Length)))
        {
            throw column.Refusal(
                $"is text with a different level for most subjects ({Wording.List(levels.Select(Wording.Quote), 3)}). "
                + "Write it as plain numbers, or leave it out of the covariates.",
                InputProblem.InvalidCovariate);
        }

        return new CovariateCoding(column.Name, numeric ? null : levels);
    }

    /// <summary><paramref name="destination"/> is zero, and has <paramref name="stride"/> entries from row to row.</summary>
    public void Encode(TableColumn column, int[] rows, Span<double> destination, int stride)
    {
        if (Levels is null)
        {
            double[] numbers = column.Numbers(rows);
            for (int i = 0; i < rows.Length; i++)
            {
                destination[i * stride] = numbers[i];
            }

            return;
        }

        int[] codes = column.Codes(rows, Levels);
        for (int i = 0; i < rows.Length; i++)
        {
            if (codes[i] > 0)
            {
                destination[(i * stride) + codes[i] - 1] = 1;
            }
        }
    }
}
