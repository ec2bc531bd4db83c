namespace SymTensorFast.IO;

/// <summary>The column that says how a time ended, and its level that is the event; null for the usual words.</summary>
internal sealed record EventCoding(string Column, string? Level);

/// <summary>
/// The response: numbers, perhaps fitted as their logarithms, or one column of <paramref name="Levels"/> coded from 0.
/// With <paramref name="IsMultinomial"/> each level has an output, as the levels of an ordinal response do too.
/// </summary>
internal sealed record ResponseCoding(string[] Columns, string[]? Levels, bool IsLogged, bool IsMultinomial = false)
{
    private const int NamedLevels = 10;

    private static readonly string[] NegativeWords =
        ["CONTROL", "CONTROLS", "CTRL", "CTL", "CON", "HC", "HEALTHY", "HEALTHY CONTROL", "NORMAL", "NC", "CN", "TD", "TDC",
            "NO", "FALSE"];

    /// <summary>Null unless the response is the time to an event.</summary>
    public EventCoding? Event { get; init; }

    public string[] AllColumns => Event is null ? Columns : [.. Columns, Event.Column];

    public string Column => string.Join(", ", Columns);

    /// <summary>What each of a subject's predicted values is of.</summary>
    public string[] OutputNames => IsMultinomial ? Levels! : Columns;

    public int Outputs => OutputNames.Length;

    public static (ResponseCoding Coding, Family Family) Learn(TableColumn[] columns, int[] rows, CohortOptions options)
    {
        if (columns is [TableColumn only])
        {
            return Learn(only, rows, options);
        }

        if (options.Family is not (null or Family.Gaussian) || options.Positive is not null || columns.Length > Limits.Outputs)
        {
            throw Refuse.Option(
                $"Several responses, up to {Limits.Outputs}, must be Gaussian. Leave out --family and --positive.");
        }

        Array.ForEach(columns, column => Learn(column, rows, options with { Family = Family.Gaussian }));
        return (new ResponseCoding([.. columns.Select(column => column.Name)], null, options.LogResponse), Family.Gaussian);
    }

    public static void RequireRange(TableColumn column, int[] rows, Family family, bool log)
    {
        if (log && family != Family.Gaussian)
        {
            throw Refuse.Option(
                "Only the Gaussian family fits a logarithm; the others have their own links. Leave out --log-response.");
        }

        (Predicate<double> IsOutside, string Need) range = family switch
        {
            Family.Binomial =>
                (value => value is < 0 or > 1, "the binomial family needs two classes, or proportions from 0 to 1"),
            Family.Poisson => (value => value < 0, "the Poisson family needs values of 0 or more"),
            Family.Gamma => (value => value <= 0, "the gamma family needs values above 0"),
            Family.InverseGaussian => (value => value <= 0, "the inverse Gaussian family needs values above 0"),
            Family.Cox => (value => value < 0, "a time to an event must be 0 or more"),
            _ => (value => log && value <= 0, "a logarithm needs values above 0"),
        };
        if (Array.FindIndex(column.Numbers(rows), range.IsOutside) is >= 0 and int i)
        {
            throw column.Refusal(
                $"has {column.Cells[rows[i]]} in {column.Place(rows[i])}, but {range.Need}. "
                + $"Correct the cell, or change the option.",
                InputProblem.ResponseOutOfRange);
        }
    }

    /// <summary>Row-major, <see cref="Outputs"/> values a row, before any logarithm; NaN where a cell is missing.</summary>
    public double[] Encode(TableColumn[] columns, int[] rows)
    {
        if (Levels is null)
        {
            double[][] values = Array.ConvertAll(columns, column => column.Numbers(rows));
            return values is [double[] one] ? one : [.. rows.SelectMany((_, i) => values.Select(column => column[i]))];
        }

        int[] coded = IsMultinomial ? [.. Enumerable.Range(0, Levels.Length)] : [1];
        return [.. columns[0].Codes(rows, Levels, InputProblem.ResponseOutOfRange)
            .SelectMany(code => coded.Select(level => code < 0 ? double.NaN : code == level ? 1 : 0))];
    }

    public double ToResponseScale(double fitted) => IsLogged ? Math.Exp(fitted) : fitted;

    private static (ResponseCoding Coding, Family Family) Learn(TableColumn column, int[] rows, CohortOptions options)
    {
        string[] levels = column.Levels(rows, Dataset.MostClasses);
        if (levels.Length == 1)
        {
            throw column.Refusal(
                $"is constant: {Wording.Quote(levels[0])} for every subject, so there is nothing to predict. "
                + $"Choose another response.",
                InputProblem.ConstantResponse);
        }

        bool classes = levels.Length == 2 && options.Family is null or Family.Binomial && !options.LogResponse;
        if (classes && (options.Family is null || options.Positive is not null || !AreProportions(levels)))
        {
            return (new ResponseCoding([column.Name], Ordered(column, levels, options.Positive), false), Family.Binomial);
        }

        string found =
            string.Join(", ", levels.Take(NamedLevels).Select(Wording.Quote)) + (levels.Length > NamedLevels ? " and more" : "");
        Family family = options.Family ?? (column.IsNumeric(rows) ? Family.Gaussian : Family.Multinomial);
        bool hasLevels = family is Family.Multinomial or Family.Ordinal;
        if (hasLevels && options is { Positive: null, LogResponse: false })
        {
            if (levels.Length > Dataset.MostClasses || 2 * levels.Length > rows.Length)
            {
                throw column.Refusal(
                    $"has too many different values to be classes: {found}. Merge them, or write it as plain numbers.",
                    InputProblem.ResponseOutOfRange);
            }

            string[] ordered = family == Family.Ordinal ? OrderedLevels.Of(column, levels, options.Levels) : levels;
            return (new ResponseCoding([column.Name], ordered, false, IsMultinomial: true), family);
        }

        if (!column.IsNumeric(rows) || options.Positive is not null || hasLevels)
        {
            throw column.Refusal(
                $"has the values {found}, which do not go with the options. For classes, leave out --family and --log-response, "
                + "and give --positive only if there are two.",
                InputProblem.ResponseOutOfRange);
        }

        RequireRange(column, rows, family, options.LogResponse);
        return (new ResponseCoding([column.Name], null, options.LogResponse), family);
    }

    private static bool AreProportions(string[] levels) =>
        Array.TrueForAll(levels, level => NumberCell.Parse(level, out double value).IsNumber() && value is >= 0 and <= 1)
        && Array.Exists(levels, level => TableColumn.LevelKey(level) is not ("0" or "1"));

    private static string[] Ordered(TableColumn column, string[] levels, string? positive)
    {
        string[] keys = Array.ConvertAll(levels, TableColumn.LevelKey);
        int index = positive is not null ? Array.IndexOf(keys, TableColumn.LevelKey(TextEncoding.Compose(positive)))
            : NegativeWords.Contains(keys[1]) && !NegativeWords.Contains(keys[0]) ? 0 : 1;
        return index >= 0 ? [levels[1 - index], levels[index]] : throw column.Refusal(
            $"has the classes {Wording.Quote(levels[0])} and {Wording.Quote(levels[1])}, not {Wording.Quote(positive!)}. "
            + $"Correct --positive.",
            InputProblem.InvalidOption);
    }
}
