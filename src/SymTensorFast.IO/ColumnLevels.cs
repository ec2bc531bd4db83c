namespace SymTensorFast.IO;

/// <summary>A column of a table, as a level for each subject of a <see cref="Cohort"/>.</summary>
public sealed class ColumnLevels
{
    private ColumnLevels(string column, IReadOnlyList<string> levels, IReadOnlyList<int> codes)
    {
        Column = column;
        Levels = levels;
        Codes = codes;
    }

    /// <summary>The column's name.</summary>
    public string Column { get; }

    /// <summary>As the table writes them: numbers by value, then text by the alphabet.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>Each subject's position in <see cref="Levels"/>, or -1 where its cell is missing.</summary>
    public IReadOnlyList<int> Codes { get; }

    internal static ColumnLevels? Of(TableColumn? column, int[] rows)
    {
        if (column is null)
        {
            return null;
        }

        string[] levels = column.Levels(rows);
        return new ColumnLevels(column.Name, levels, column.Codes(rows, levels));
    }

    internal ColumnLevels Select(int[] subjects) => new(Column, Levels, Array.ConvertAll(subjects, subject => Codes[subject]));
}
