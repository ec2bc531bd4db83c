using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>One column of a table, read as numbers or as levels.</summary>
internal sealed partial class TableColumn(string path, string name, string[] cells, TableContent content, MissingCodes missing)
{
    /// <summary>A column of levels has few spellings and many cells.</summary>
    private readonly Dictionary<string, string> _keys = [];

    public string Name => name;

    public string[] Cells => cells;

    /// <summary>A cell such as 89+ that <see cref="Numbers"/> has read as its number.</summary>
    public (string Cell, double Value)? TopCode { get; private set; }

    /// <summary>Parsed once, and never for a column of ids.</summary>
    private (CellKind Kind, double Value)[] Parsed => field ??= Array.ConvertAll(cells, Parse);

    /// <summary>What two spellings of one level share: 1 and 1.0, Patient and patient.</summary>
    public static string LevelKey(string cell)
    {
        bool isNumber = NumberCell.Parse(cell, out double value).IsNumber() && Math.Abs(value) < 1e15;
        return isNumber
            ? Wording.Number(value + 0)
            : string.Join(' ', cell.ToUpperInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    /// <inheritdoc cref="LevelKey"/>
    public string KeyOf(string cell) => CollectionsMarshal.GetValueRefOrAddDefault(_keys, cell, out _) ??= LevelKey(cell);

    public bool IsMissing(int row) => Parsed[row].Kind == CellKind.Missing;

    public bool MeansMissing(string cell) => Parse(cell).Kind == CellKind.Missing;

    /// <summary>NaN unless the cell is a number.</summary>
    public double Value(int row) => Parsed[row].Value;

    public string Place(int row) => content.Place(row);

    /// <summary>A cell and its place, for a message.</summary>
    public string Describe(int row) => $"{Wording.Quote(cells[row])} in {Place(row)}";

    /// <summary>Whether most cells are numbers. The rest are then slips, not levels.</summary>
    public bool IsNumeric(int[] rows) => 2 * rows.Count(row => Parsed[row].Kind.IsNumber()) > rows.Length;

    /// <summary>NaN where a cell is missing.</summary>
    public double[] Numbers(int[] rows)
    {
        var marks = new DecimalMarks();
        double[] numbers = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            (CellKind kind, double value) = Parsed[rows[i]];
            numbers[i] = kind == CellKind.Text ? ReadTopCode(rows[i]) : value;
            if (double.IsInfinity(value))
            {
                throw NotANumber(rows[i], InputProblem.NonFinite);
            }

            if (marks.IsNew(kind))
            {
                marks.Note(kind, Describe(rows[i]));
            }
        }

        Refuse.Naming($"{path}, column {Wording.Quote(name)}", () => marks.Check(content.CommaIsDecimal));
        return numbers;
    }

    /// <summary>How often each spelling occurs, without the missing ones.</summary>
    public Dictionary<string, int> Spellings(int[] rows) =>
        rows.Where(row => !IsMissing(row)).CountBy(row => cells[row]).ToDictionary();

    /// <summary>
    /// Each level as it is first spelt: numbers by value, then text by the alphabet. At most <paramref name="most"/> + 1.
    /// </summary>
    public string[] Levels(int[] rows, int most = int.MaxValue - 1) =>
    [
        .. rows.Where(row => !IsMissing(row))
            .DistinctBy(row => KeyOf(cells[row]))
            .Take(most + 1)
            .OrderBy(row => Parsed[row].Kind.IsNumber() ? Parsed[row].Value : double.PositiveInfinity)
            .ThenBy(row => KeyOf(cells[row]), StringComparer.Ordinal)
            .Select(row => cells[row]),
    ];

    /// <summary>The position of each cell among <paramref name="levels"/>, or -1 where it is missing.</summary>
    public int[] Codes(int[] rows, string[] levels, InputProblem problem = InputProblem.InvalidCovariate)
    {
        Dictionary<string, int> codes = levels.Index().ToDictionary(level => KeyOf(level.Item), level => level.Index);
        return Array.ConvertAll(rows, row => IsMissing(row) ? -1 : CodeOf(row));

        int CodeOf(int row) => codes.TryGetValue(KeyOf(cells[row]), out int code) ? code : throw Refusal(
            $"has {Describe(row)}, a level that the model has not seen. "
            + $"It knows {Wording.List(levels.Select(Wording.Quote), 10)}. "
            + "Correct the cell, or pass it to --missing to leave such subjects out.",
            problem);
    }

    public InputException Refusal(string predicate, InputProblem problem) =>
        Refuse.File(path, $"Column {Wording.Quote(name)} {predicate}", problem);

    [GeneratedRegex(@"^(?:(?<number>[0-9]+) ?(?:\+|or (?:older|over|more|above))|(?:>=?|≥) ?(?<number>[0-9]+))$")]
    private static partial Regex TopCoded();

    private (CellKind Kind, double Value) Parse(string cell)
    {
        CellKind kind = NumberCell.Parse(cell, out double value);
        return missing.Contains(cell, kind, value) ? (CellKind.Missing, double.NaN) : (kind, value);
    }

    /// <summary>Ages above 88 are withheld as 89+. A column has one ceiling: 1+ beside 2+ is a grade, not a number.</summary>
    private double ReadTopCode(int row)
    {
        Match match = TopCoded().Match(cells[row]);
        if (!match.Success || (TopCode is { } known && known.Cell != cells[row]))
        {
            throw NotANumber(row, InputProblem.InvalidFile);
        }

        NumberCell.Parse(match.Groups["number"].Value, out double value);
        TopCode = double.IsFinite(value) ? (cells[row], value) : throw NotANumber(row, InputProblem.NonFinite);
        return value;
    }

    private InputException NotANumber(int row, InputProblem problem) =>
        Refusal($"has {Describe(row)}, which is not a finite number. Correct it, or pass it to --missing.", problem);
}
