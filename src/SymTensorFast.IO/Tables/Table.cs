namespace SymTensorFast.IO;

/// <summary>Named columns of cells, from a file of any format. A column is decoded only when it is used.</summary>
internal sealed class Table : IDisposable
{
    private readonly DataFile _file;
    private readonly TableContent _content;
    private readonly MissingCodes _missing;
    private readonly Dictionary<int, TableColumn> _columns = [];
    private string? _sheetChoice;

    private Table(DataFile file, TableContent content, MissingCodes missing)
    {
        _file = file;
        _content = content;
        _missing = missing;
    }

    public string Path => _file.Path;

    public string[] Names => _content.Names;

    /// <summary>What was assumed in opening the table.</summary>
    public IEnumerable<string> Warnings => new[] { _sheetChoice, _content.Warning }.OfType<string>();

    /// <summary>Of a workbook's sheets, the first with the most of the <paramref name="wanted"/> columns is taken.</summary>
    public static Table Open(string path, IReadOnlyList<string> missing, IEnumerable<string?> wanted) => Refuse.Naming(path, () =>
    {
        var file = DataFile.Open(path);
        try
        {
            List<Table> sheets = TableContent.Read(file, wanted)
                .ConvertAll(content => new Table(file, content, new MissingCodes(missing)));
            if (sheets is [Table only])
            {
                return only;
            }

            Table best = sheets.MaxBy(sheet => wanted.OfType<string>().Count(names => RowIds.AreIn(sheet, names)))!;
            best._sheetChoice =
                $"Of the sheets of {path}, {Wording.Quote(best._content.Sheet!)} was read: the first with the columns in use.";
            return best;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    });

    public bool Has(string name) => Find(name).Length > 0;

    public bool HasOne(string name) => Find(name).Length == 1;

    public TableColumn Column(string name) => Find(name) switch
    {
        [int index] => Column(index),
        [] => throw Refuse.File(
            Path, $"It has no column {Wording.Quote(name)}. The nearest are {Nearest(name)}. Correct the name.",
            InputProblem.InvalidOption),
        int[] several => throw Refuse.File(
            Path,
            $"Columns {Wording.List(several.Select(index => $"{index + 1}"))} are all called {Wording.Quote(name)}. "
            + "Rename all but one."),
    };

    public TableColumn Column(int index)
    {
        if (!_columns.TryGetValue(index, out TableColumn? column))
        {
            string[] cells = Refuse.Naming(Path, () => _content.Cells(index));
            column = new TableColumn(Path, Names[index], cells, _content, _missing);
            _columns[index] = column;
        }

        return column;
    }

    public void Dispose() => _file.Dispose();

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static int EditDistance(string one, string other)
    {
        int[] costs = [.. Enumerable.Range(0, other.Length + 1)];
        foreach (char letter in one)
        {
            int diagonal = costs[0];
            costs[0]++;
            for (int j = 1; j <= other.Length; j++)
            {
                int replace = diagonal + (letter == other[j - 1] ? 0 : 1);
                int insertOrDelete = 1 + Math.Min(costs[j], costs[j - 1]);
                diagonal = costs[j];
                costs[j] = Math.Min(replace, insertOrDelete);
            }
        }

        return costs[^1];
    }

    /// <summary>As written; failing that in any case; failing that with any spaces, or as the field of a struct.</summary>
    private int[] Find(string name)
    {
        name = TextEncoding.Compose(name);
        static string Spaced(string text) =>
            string.Join(' ', text.Replace('_', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        Func<string, bool>[] tests =
        [
            column => column == name,
            column => column.Equals(name, StringComparison.OrdinalIgnoreCase),
            column => Spaced(column).Equals(Spaced(name), StringComparison.OrdinalIgnoreCase),
            column => _content.Lines is null && column.EndsWith($".{name}", StringComparison.OrdinalIgnoreCase),
        ];
        return tests.Select(test => Enumerable.Range(0, Names.Length).Where(index => test(Names[index])).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
    }

    private string Nearest(string name)
    {
        string wanted = Letters(name);

        // A name that holds the wanted one comes before any that must be edited, and the shorter the sooner.
        double Distance(string letters) => letters.Contains(wanted, StringComparison.Ordinal)
            ? 1 - (1.0 / (1 + letters.Length))
            : EditDistance(wanted, letters);

        IEnumerable<string> names = Names.Where(column => column.Length is > 0 and < 200);
        return string.Join(", ", names.OrderBy(column => Distance(Letters(column))).Take(5).Select(Wording.Quote));
    }
}
