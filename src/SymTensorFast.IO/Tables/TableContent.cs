namespace SymTensorFast.IO;

/// <summary>What a table's file holds.</summary>
/// <param name="Names">The columns.</param>
/// <param name="Cells">Decodes one column.</param>
/// <param name="Lines">The line of each row; null for vectors, which may also differ in length.</param>
/// <param name="CommaIsDecimal">What the whole file says about 1,234 and 1.234.</param>
internal sealed record TableContent(
    string[] Names, Func<int, string[]> Cells, IReadOnlyList<long>? Lines, Func<CommaEvidence> CommaIsDecimal)
{
    public string? Sheet { get; init; }

    /// <summary>What was assumed in reading it.</summary>
    public string? Warning { get; init; }

    public static List<TableContent> Read(DataFile file) => Read(file, []);

    /// <summary>The tables of a file: one, or each sheet of a workbook that is one.</summary>
    /// <param name="file">The file.</param>
    /// <param name="wanted">The columns in use, which help to tell whether the first row is a header.</param>
    public static List<TableContent> Read(DataFile file, IEnumerable<string?> wanted)
    {
        string[] names = [.. wanted.OfType<string>().Select(name => name.Trim())];
        return file.Format switch
        {
            FileFormat.Text => [TextTable.Read(file.Bytes, names)],
            FileFormat.Workbook => OfSheets(Workbook.ReadSheets(file), names),
            FileFormat.Parquet => [OfParquet(ParquetFile.Open(file))],
            _ => [OfVariables(file.ReadVariables())],
        };
    }

    public string Place(int row) => (Lines, Sheet) switch
    {
        (null, _) => $"entry {row + 1}",
        (_, null) => $"line {Lines[row]}",
        _ => $"row {Lines[row]} of sheet {Wording.Quote(Sheet)}",
    };

    private static TableContent OfColumns(string[] names, Func<int, string[]> cells) =>
        new(names, cells, null, () => CommaEvidence.None);

    private static TableContent OfParquet(ParquetFile file) => file.Names.Length > 0
        ? OfColumns(file.Names, file.Cells)
        : throw new ContentException("It has no columns. Check the path.");

    private static List<TableContent> OfSheets(List<(string Name, ByteSource Text)> sheets, string[] wanted)
    {
        var tables = new List<TableContent>();
        for (int sheet = sheets.Count - 1; sheet >= 0; sheet--)
        {
            try
            {
                tables.Insert(0, TextTable.Read(sheets[sheet].Text, wanted, (byte)'\t') with { Sheet = sheets[sheet].Name });
            }
            catch (ContentException) when (tables.Count > 0 || sheet > 0)
            {
                // A sheet of notes. If no sheet is a table, the first one's fault is reported.
            }
        }

        return tables;
    }

    /// <summary>Each vector is a column, and so is each field of a struct array and each cell of single values.</summary>
    private static TableContent OfVariables(List<Variable> variables)
    {
        Variable[][] columns = [.. variables.GroupBy(variable => variable.Group).Select(Enumerable.ToArray).Where(IsColumn)];
        if (columns.Length == 0)
        {
            return OfMatrix(variables);
        }

        string[] Cells(int index) => columns[index] is [var one]
            ? CellsOf(one)
            : Array.ConvertAll(columns[index], element => CellsOf(element).FirstOrDefault(""));
        string[] names = Array.ConvertAll(columns, NameOf);
        string[] subjects = [.. columns.SelectMany(column => column).Select(cell => cell.Subject).OfType<string>().Distinct()];
        if (subjects.Length < 2)
        {
            return OfColumns(names, Cells);
        }

        // Where a file has a group a subject, the groups' names are the ids, and a subject may lack a value.
        string[] BySubject(Variable[] column)
        {
            ILookup<string?, Variable> values = column.ToLookup(cell => cell.Subject);
            return Array.ConvertAll(subjects, subject => values[subject].SelectMany(CellsOf).FirstOrDefault(""));
        }

        return OfColumns([.. names, "participant_id"], index => index switch
        {
            _ when index == names.Length => subjects,
            _ when columns[index][0].Subject is null => Cells(index),
            _ => BySubject(columns[index]),
        });
    }

    /// <summary>A design matrix, with a row a subject.</summary>
    private static TableContent OfMatrix(List<Variable> variables)
    {
        if (variables.OfType<StridedArray>().Where(array => array.Shape.Length == 2).ToArray() is not [var matrix])
        {
            throw new ContentException(
                $"It holds no vector to serve as a column, but {ArrayChoice.Contents(variables)}. Check --table.");
        }

        Limits.RequireColumns(matrix.Shape[1]);
        return OfColumns([.. new Positions(matrix.Shape[1])], index => CellsOf(matrix.Slice(1, index)));
    }

    private static bool IsColumn(Variable[] group) => group is [var one]
        ? one is TextVariable or NumericArray { IsVector: true }
        : group.All(element => element is TextVariable { Values.Length: <= 1 } or NumericArray { Count: <= 1 });

    /// <summary>The parts of an HDF5 path are joined as a struct's fields are, so that the last part finds the column.</summary>
    private static string NameOf(Variable[] column) =>
        column[0].Group.Length == 0 ? "y" : column[0].Group.Replace("*/", "", StringComparison.Ordinal).Replace('/', '.');

    private static string[] CellsOf(Variable variable) =>
        variable is NumericArray array ? Array.ConvertAll(array.ToArray(), Wording.Number) : ((TextVariable)variable).Values;
}
