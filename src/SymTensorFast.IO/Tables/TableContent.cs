namespace SymTensorFast.IO;

/// <summary>What a table's file holds.</summary>
/// <param name="Names">The columns.</param>
/// <param name="Cells">Decodes one column.</param>
/// <param name="Lines">The line of each row; null for vectors, which may also differ in length.</param>
/// <param name="CommaIsDecimal">Whether 1,234 is known to have a decimal comma.</param>
internal sealed record TableContent(
    string[] Names, Func<int, string[]> Cells, IReadOnlyList<long>? Lines, Func<bool> CommaIsDecimal)
{
    public string? Sheet { get; init; }

    /// <summary>The tables of a file: one, or each sheet of a workbook that is one.</summary>
    public static List<TableContent> Read(DataFile file) => file.Format switch
    {
        FileFormat.Text => [TextTable.Read(file.Bytes)],
        FileFormat.Workbook => OfSheets(Workbook.ReadSheets(file)),
        _ => [OfVectors(file.ReadVariables())],
    };

    public string Place(int row) => Lines is null
        ? $"entry {row + 1}"
        : Sheet is null ? $"line {Lines[row]}" : $"row {Lines[row]} of sheet {Wording.Quote(Sheet)}";

    private static List<TableContent> OfSheets(List<(string Name, ByteSource Text)> sheets)
    {
        var tables = new List<TableContent>();
        for (int sheet = sheets.Count - 1; sheet >= 0; sheet--)
        {
            try
            {
                tables.Insert(0, TextTable.Read(sheets[sheet].Text, (byte)'\t') with { Sheet = sheets[sheet].Name });
            }
            catch (ContentException) when (tables.Count > 0 || sheet > 0)
            {
                // A sheet of notes. If no sheet is a table, the first one's fault is reported.
            }
        }

        return tables;
    }

    /// <summary>Each vector is a column, and so is each field of a struct array and each cell of single values.</summary>
    private static TableContent OfVectors(List<Variable> variables)
    {
        Variable[][] columns =
        [
            .. variables.GroupBy(variable => variable.Group).Select(group => group.ToArray()).Where(group => group is [var one]
                ? one is TextVariable || (one is NumericArray array && array.Shape.Count(length => length != 1) <= 1)
                : group.All(element => element is TextVariable { Values.Length: <= 1 } or NumericArray { Count: <= 1 })),
        ];
        if (columns.Length == 0)
        {
            throw new ContentException(
                $"It holds no vector to serve as a column, but {ArrayChoice.Contents(variables)}. Check --table.");
        }

        return new TableContent(
            Array.ConvertAll(columns, column => column[0].Group.Length == 0 ? "y" : column[0].Group),
            index => columns[index] is [var one]
                ? CellsOf(one)
                : Array.ConvertAll(columns[index], element => CellsOf(element).FirstOrDefault("")),
            null,
            () => false);
    }

    private static string[] CellsOf(Variable variable) =>
        variable is NumericArray array ? Array.ConvertAll(array.ToArray(), Wording.Number) : ((TextVariable)variable).Values;
}
