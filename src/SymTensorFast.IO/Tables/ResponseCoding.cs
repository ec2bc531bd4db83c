namespace SymTensorFast.IO;

/// <summary>The response's column: a number, perhaps fitted as its logarithm, or <paramref name="Levels"/> coded from 0.</summary>
internal sealed record ResponseCoding(string Column, string[]? Levels, bool IsLogged)
{
    private const int NamedLevels = 10;

    private static readonly string[] NegativeWords =
        ["CONTROL", "CONTROLS", "CTRL", "CTL", "CON", "HC", "HEALTHY", "HEALTHY CONTROL", "NORMAL", "NC", "CN", "TD", "TDC", "NO", "FALSE"];

    public static (ResponseCoding Coding, Family Family) Learn(TableColumn column, int[] rows, CohortOptions options)
    {
        string[] levels = column.Levels(rows, NamedLevels);
        if (levels.Length == 1)
        {
            throw column.Refusal(
                $"is constant: {Wording.Quote(levels[0])} for every subject, so there is nothing to predict. Choose another response.",
                InputProblem.ConstantResponse);
        }

        bool classes = levels.Length == 2 && options.Family is null or Family.Binomial && !options.LogResponse;
        if (classes && (options.Family is null || options.Positive is not null || !AreProportions(levels)))
        {
            return (new ResponseCoding(column.Name, Ordered(column, levels, options.Positive), false), Family.Binomial);
        }

        string found = string.Join(", ", levels.Take(NamedLevels).Select(Wording.Quote)) + (levels.Length > NamedLevels ? " and more" : "");
        if (!column.IsNumeric(rows) || options.Positive is not null)
        {
            throw levels.Length == 2
                ? column.Refusal($"has the classes {found}. Use the binomial family, and no logarithm.", InputProblem.InvalidOption)
                : column.Refusal(
                    $"has more than two levels: {found}. Merge them into two, or pass the others to --missing.", InputProblem.ResponseOutOfRange);
        }

        Family family = options.Family ?? Family.Gaussian;
        RequireRange(column, rows, family, options.LogResponse);
        return (new ResponseCoding(column.Name, null, options.LogResponse), family);
    }

    /// <summary>Before any logarithm; NaN where a cell is missing.</summary>
    public double[] Encode(TableColumn column, int[] rows) => Levels is null
        ? column.Numbers(rows)
        : Array.ConvertAll(column.Codes(rows, Levels, InputProblem.ResponseOutOfRange), code => code < 0 ? double.NaN : code);

    public double ToResponseScale(double fitted) => IsLogged ? Math.Exp(fitted) : fitted;

    private static bool AreProportions(string[] levels) =>
        Array.TrueForAll(levels, level => NumberCell.Parse(level, out double value).IsNumber() && value is >= 0 and <= 1)
        && Array.Exists(levels, level => TableColumn.LevelKey(level) is not ("0" or "1"));

    private static string[] Ordered(TableColumn column, string[] levels, string? positive)
    {
        string[] keys = Array.ConvertAll(levels, TableColumn.LevelKey);
        int index = positive is not null ? Array.IndexOf(keys, TableColumn.LevelKey(TextEncoding.Compose(positive)))
            : NegativeWords.Contains(keys[1]) && !NegativeWords.Contains(keys[0]) ? 0 : 1;
        return index >= 0 ? [levels[1 - index], levels[index]] : throw column.Refusal(
            $"has the classes {Wording.Quote(levels[0])} and {Wording.Quote(levels[1])}, not {Wording.Quote(positive!)}. Correct --positive.",
            InputProblem.InvalidOption);
    }

    private static void RequireRange(TableColumn column, int[] rows, Family family, bool log)
    {
        if (log && family != Family.Gaussian)
        {
            throw Refuse.Option("Only the Gaussian family fits a logarithm; the others have their own links. Leave out --log-response.");
        }

        (Predicate<double> IsOutside, string Need) range = family switch
        {
            Family.Binomial => (value => value is < 0 or > 1, "the binomial family needs two classes, or proportions from 0 to 1"),
            Family.Poisson => (value => value < 0, "the Poisson family needs values of 0 or more"),
            Family.Gamma => (value => value <= 0, "the gamma family needs values above 0"),
            _ => (value => log && value <= 0, "a logarithm needs values above 0"),
        };
        if (Array.FindIndex(column.Numbers(rows), range.IsOutside) is >= 0 and int i)
        {
            throw column.Refusal(
                $"has {column.Cells[rows[i]]} in {column.Place(rows[i])}, but {range.Need}. Correct the cell, or change the option.",
                InputProblem.ResponseOutOfRange);
        }
    }
}
