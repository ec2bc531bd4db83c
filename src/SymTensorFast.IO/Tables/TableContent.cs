namespace SymTensorFast.IO;

/// <summary>What a table's file holds.</summary>
/// <param name="Names">The columns.</param>
/// <param name="Cells">Decodes one column.</param>
/// <param name="Lines">The line of each row; null for vectors, which may also differ in length.</param>
/// <param name="CommaIsDecimal">Whether 1,234 is known to have a decimal comma.</param>
internal sealed record TableContent(string[] Names, Func<int, string[]> Cells, IReadOnlyList<long>? Lines, Func<bool> CommaIsDecimal)
{
    public static TableContent Read(DataFile file) => file.Format == FileFormat.Text ? TextTable.Read(file.Bytes) : OfVectors(file.ReadVariables());

    public string Place(int row) => Lines is null ? $"entry {row + 1}" : $"line {Lines[row]}";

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
            throw new ContentException($"It holds no vector to serve as a column, but {ArrayChoice.Contents(variables)}. Check --table.");
        }

        return new TableContent(
            Array.ConvertAll(columns, column => column[0].Group.Length == 0 ? "y" : column[0].Group),
            index => columns[index] is [var one] ? CellsOf(one) : Array.ConvertAll(columns[index], element => CellsOf(element).FirstOrDefault("")),
            null,
            () => false);
    }

    private static string[] CellsOf(Variable variable) =>
        variable is NumericArray array ? Array.ConvertAll(array.ToArray(), Wording.Number) : ((TextVariable)variable).Values;
}
