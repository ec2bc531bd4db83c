using System.Globalization;
using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>Conditions that rows must pass, such as age>=18 or site!=NYU.</summary>
internal sealed partial class RowFilter
{
    private const int NamedLevels = 10;

    private readonly Condition[] _conditions;

    public RowFilter(Table table, IReadOnlyList<string> expressions) =>
        _conditions = [.. expressions.SelectMany(Comparisons).Select(parts => Condition.Of(table, parts))];

    public IEnumerable<TableColumn> Columns => _conditions.Select(condition => condition.Column);

    public List<string> Warnings { get; } = [];

    public static IEnumerable<string> ColumnNames(IReadOnlyList<string> expressions) =>
        expressions.SelectMany(Comparisons).Select(comparison => comparison.Column);

    /// <summary>For each row, why it is left out, or null.</summary>
    public string?[] Apply(int rows)
    {
        string?[] reasons = new string?[rows];
        foreach (Condition condition in _conditions)
        {
            int[] left = [.. Enumerable.Range(0, rows).Where(row => reasons[row] is null)];
            bool[] passes = condition.Operator is "=" or "==" or "!=" ? Equate(condition, left) : Order(condition, left);
            string fails = $"fails {condition.Text}";
            string lacks = $"has no {condition.Column.Name} to test {condition.Text} by";
            for (int i = 0; i < left.Length; i++)
            {
                if (!passes[i])
                {
                    reasons[left[i]] = condition.Column.IsMissing(left[i]) ? lacks : fails;
                }
            }
        }

        return reasons;
    }

    /// <summary>One comparison, or the two of a range such as 18&lt;=age&lt;30.</summary>
    private static Comparison[] Comparisons(string expression)
    {
        string[] parts = Array.ConvertAll(Operator().Split(expression), part => part.Trim().Trim('\'', '"'));
        return parts switch
        {
            [{ Length: > 0 } column, string sign, string value] => [new(column, sign, value)],
            [string end, ("<" or "<=" or ">" or ">=") and string left, string column, ['<' or '>', ..] right, string value]
                when !Conjunction().IsMatch(column) && left[0] == right[0] =>
                [new(column, (left[0] == '<' ? ">" : "<") + left[1..], end), new(column, right, value)],
            _ => throw Refuse.Option(
                $"--where takes one comparison, such as 'age>=18' or 'site!=NYU', not {Wording.Quote(expression)}. "
                + "Quote it, so that the shell leaves < and > alone, and repeat --where for each further one."),
        };
    }

    private static bool[] Order(Condition condition, int[] rows)
    {
        double[] values;
        if (NumberCell.Parse(condition.Value, out double bound).IsNumber())
        {
            values = condition.Column.Numbers(rows);
        }
        else
        {
            bound = Day(condition.Value) ?? throw Refuse.Option(
                $"--where {condition.Text} needs a number, or a date such as 2020-12-31. Compare text with = or !=.");
            values = Array.ConvertAll(rows, row => DayOf(condition.Column, row));
        }

        return Array.ConvertAll(values, value => condition.Operator switch
        {
            "<" => value < bound,
            "<=" => value <= bound,
            ">" => value > bound,
            _ => value >= bound,
        });
    }

    private static double? Day(string text) =>
        DateOnly.TryParseExact(text.Split(' ', 'T')[0], "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out DateOnly date)
            ? date.DayNumber
            : null;

    private static double DayOf(TableColumn column, int row) => column.IsMissing(row)
        ? double.NaN
        : Day(column.Cells[row]) ?? throw column.Refusal(
            $"has {column.Describe(row)}, which is not a date such as 2020-12-31. Correct it, or pass it to --missing.",
            InputProblem.InvalidFile);

    [GeneratedRegex("(<=|>=|==|!=|=|<|>)")]
    private static partial Regex Operator();

    [GeneratedRegex(@"[&|,]|\s(?:and|or)\s")]
    private static partial Regex Conjunction();

    /// <summary>The value may be a list of levels. A missing cell passes only where NA is asked for.</summary>
    private bool[] Equate(Condition condition, int[] rows)
    {
        TableColumn column = condition.Column;
        HashSet<string> present = [.. column.Cells.Distinct().Select(column.KeyOf)];
        string[] values = present.Contains(TableColumn.LevelKey(condition.Value))
            ? [condition.Value]
            : condition.Value.Split(',', StringSplitOptions.TrimEntries);
        bool namesMissing = Array.Exists(values, value => column.MeansMissing(value));
        HashSet<string> keys = [.. values.Select(TableColumn.LevelKey)];
        string[] absent = Array.FindAll(
            values, value => !column.MeansMissing(value) && !present.Contains(TableColumn.LevelKey(value)));
        if (absent.Length > 0)
        {
            string[] levels = column.Levels([.. Enumerable.Range(0, column.Cells.Length)], NamedLevels);
            Warnings.Add(
                $"No row has {Wording.List(absent.Select(Wording.Quote))} for --where {condition.Text}. "
                + $"Column {Wording.Quote(column.Name)} has {string.Join(", ", levels.Take(NamedLevels).Select(Wording.Quote))}"
                + $"{(levels.Length > NamedLevels ? " and more" : "")}.");
        }

        bool wanted = condition.Operator != "!=";
        return Array.ConvertAll(rows, row => column.IsMissing(row)
            ? wanted && namesMissing
            : keys.Contains(column.KeyOf(column.Cells[row])) == wanted);
    }

    private sealed record Comparison(string Column, string Operator, string Value);

    private sealed record Condition(TableColumn Column, string Operator, string Value)
    {
        public string Text => $"{Column.Name}{Operator}{Value}";

        public static Condition Of(Table table, Comparison parts) => new(table.Column(parts.Column), parts.Operator, parts.Value);
    }
}
