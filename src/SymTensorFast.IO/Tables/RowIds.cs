namespace SymTensorFast.IO;

/// <summary>The columns that name a table's rows: the person, and then any others, such as the visit.</summary>
internal sealed class RowIds(TableColumn[] columns)
{
    private static readonly string[] UsualNames =
    [
        "participant_id", "subject_id", "sub_id", "subjectid", "subid", "subject", "participant", "id", "ids", "eid",
        "subjectkey", "src_subject_id",
    ];

    public TableColumn[] Columns => columns;

    public TableColumn Person => columns[0];

    /// <summary>As the option would give them.</summary>
    public string Name => string.Join(',', columns.Select(column => column.Name));

    public string this[int row] =>
        columns.Length == 1 ? Person.Cells[row] : string.Join('_', columns.Select(column => column.Cells[row]));

    /// <summary>One name, or several with commas between.</summary>
    public static RowIds Named(Table table, string names) => new(Array.ConvertAll(Split(table, names), table.Column));

    public static bool AreIn(Table table, string names) => Array.TrueForAll(Split(table, names), table.Has);

    public static RowIds? Usual(Table table) => Array.Find(UsualNames, table.Has) is { } name ? Named(table, name) : null;

    /// <summary>A column that names people whatever else names the scans; a bare "id" might name either.</summary>
    public static TableColumn? PeopleIn(Table table) =>
        Array.Find(UsualNames, name => name is not ("id" or "ids") && table.HasOne(name)) is { } name ? table.Column(name) : null;

    /// <summary>The first column, unless it is in use or is an index, whose small numbers would match by accident.</summary>
    public static RowIds First(Table table, TableColumn[] used)
    {
        if (table.Names[0] is "" or "Unnamed: 0" or "X" || used.Contains(table.Column(0)))
        {
            throw Refuse.File(
                table.Path, "Nothing tells which column holds the subjects' ids. Name it with --id.", InputProblem.InvalidOption);
        }

        return new RowIds([table.Column(0)]);
    }

    private static string[] Split(Table table, string names) =>
        table.Has(names) ? [names] : names.Split(',', StringSplitOptions.TrimEntries);
}
