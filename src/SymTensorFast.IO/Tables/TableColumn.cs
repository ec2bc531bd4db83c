namespace SymTensorFast.IO;

/// <summary>One column of a table, read as numbers or as levels.</summary>
internal sealed class TableColumn
{
    private readonly string _path;
    private readonly TableContent _content;
    private readonly MissingCodes _missing;

    public TableColumn(string path, string name, string[] cells, TableContent content, MissingCodes missing) =>
        (_path, Name, Cells, _content, _missing) = (path, name, cells, content, missing);

    public string Name { get; }

    public string[] Cells { get; }

    /// <summary>Parsed once, and never for a column of ids.</summary>
    private (CellKind Kind, double Value)[] Parsed => field ??= Array.ConvertAll(Cells, cell =>
        NumberCell.Parse(cell, out double value) is var kind && _missing.Contains(cell, kind, value)
            ? (CellKind.Missing, double.NaN)
            : (kind, value));

    /// <summary>What two spellings of one level share: 1 and 1.0, Patient and patient.</summary>
    public static string LevelKey(string cell) => NumberCell.Parse(cell, out double value).IsNumber() && Math.Abs(value) < 1e15
        ? Wording.Number(value + 0)
        : string.Join(' ', cell.ToUpperInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    public bool IsMissing(int row) => Parsed[row].Kind == CellKind.Missing;

    public string Place(int row) => _content.Place(row);

    /// <summary>Whether most cells are numbers. The rest are then slips, not levels.</summary>
    public bool IsNumeric(int[] rows) => 2 * rows.Count(row => Parsed[row].Kind.IsNumber()) > rows.Length;

    /// <summary>NaN where a cell is missing.</summary>
    public double[] Numbers(int[] rows)
    {
        var marks = new DecimalMarks();
        foreach (int row in rows)
        {
            (CellKind kind, double value) = Parsed[row];
            if (kind == CellKind.Text || double.IsInfinity(value))
            {
                throw Refusal(
                    $"has {Wording.Quote(Cells[row])} in {Place(row)}, which is not a finite number. "
                    + $"Correct it, or pass it to --missing.",
                    kind == CellKind.Text ? InputProblem.InvalidFile : InputProblem.NonFinite);
            }

            if (marks.IsNew(kind))
            {
                marks.Note(kind, $"{Wording.Quote(Cells[row])} in {Place(row)}");
            }
        }

        Refuse.Naming($"{_path}, column {Wording.Quote(Name)}", () => marks.Check(_content.CommaIsDecimal));
        return Array.ConvertAll(rows, row => Parsed[row].Value);
    }

    /// <summary>
    /// Each level as it is first spelt: numbers by value, then text by the alphabet. At most <paramref name="most"/> + 1.
    /// </summary>
    public string[] Levels(int[] rows, int most = int.MaxValue - 1) =>
    [
        .. rows.DistinctBy(row => LevelKey(Cells[row])).Take(most + 1)
            .OrderBy(row => Parsed[row].Kind.IsNumber() ? Parsed[row].Value : double.PositiveInfinity)
            .ThenBy(row => LevelKey(Cells[row]), StringComparer.Ordinal).Select(row => Cells[row]),
    ];

    /// <summary>The position of each cell among <paramref name="levels"/>, or -1 where it is missing.</summary>
    public int[] Codes(int[] rows, string[] levels, InputProblem problem = InputProblem.InvalidCovariate)
    {
        Dictionary<string, int> codes = levels.Index().ToDictionary(level => LevelKey(level.Item), level => level.Index);
        return Array.ConvertAll(
            rows, row => IsMissing(row) ? -1 : codes.TryGetValue(LevelKey(Cells[row]), out int code) ? code : throw Refusal(
            $"has {Wording.Quote(Cells[row])} in {Place(row)}, a level that the model has not seen. It knows "
            + $"{Wording.List(levels.Select(Wording.Quote), 10)}. "
            + $"Correct the cell, or pass it to --missing to leave such subjects out.",
            problem));
    }

    public InputException Refusal(string predicate, InputProblem problem) =>
        Refuse.File(_path, $"Column {Wording.Quote(Name)} {predicate}", problem);
}
