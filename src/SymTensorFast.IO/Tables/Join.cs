namespace SymTensorFast.IO;

/// <summary>Which row of a table belongs to which subject of a source, without the subjects that lack a value in use.</summary>
internal sealed class Join
{
    private static readonly string[] UsualIdColumns =
        ["participant_id", "subject_id", "sub_id", "subjectid", "subid", "subject", "participant", "id", "ids", "eid",
            "subjectkey"];

    private readonly List<DroppedSubject> _dropped = [];
    private readonly List<string> _warnings = [];
    private int _rowsWithoutFile;
    private int _filesWithoutRow;

    /// <summary>Positions in the source, rising.</summary>
    public int[] Subjects { get; private set; } = [];

    public int[] Rows { get; private set; } = [];

    public string[] Ids { get; private set; } = [];

    public string? IdColumn { get; private set; }

    /// <param name="source">The subjects.</param>
    /// <param name="table">The rows.</param>
    /// <param name="id">The user's choice of column, if any.</param>
    /// <param name="required">A subject is dropped unless it has a value in each of these.</param>
    /// <param name="optional">Another column that will be read.</param>
    public static Join Of(MatrixSource source, Table table, string? id, TableColumn[] required, TableColumn? optional = null)
    {
        TableColumn[] used = [.. required, .. optional is null ? [] : new[] { optional }];
        TableColumn? ids = id is not null ? table.Column(id) : DefaultIds(source, table, used);
        used = ids is null ? used : [ids, .. used];
        int count = (used.FirstOrDefault() ?? table.Column(0)).Cells.Length;
        if (Array.Find(used, column => column.Cells.Length != count) is { } odd)
        {
            throw odd.Refusal(
                $"has {odd.Cells.Length} entries, but {Wording.Quote(used[0].Name)} has {count}. Give each one a subject.",
                InputProblem.SizeMismatch);
        }

        var join = new Join { IdColumn = ids?.Name };
        join._warnings.AddRange(table.Warning is { } warning ? [warning] : []);
        int[] rowOf = source.HasIds ? join.ById(source, table, ids!) : ByOrder(source, table, count);
        join.Keep(rowOf, ids?.Cells ?? source.Ids, required, table.Path);
        return join;
    }

    /// <summary>The report of reading <see cref="Subjects"/>, with what the join itself left out.</summary>
    public ReadReport Complete(ReadReport read, params IEnumerable<string> warnings) =>
        new(read.Ids, read.Regions, read.Preprocessing, [.. _warnings, .. read.Warnings, .. warnings],
            [.. _dropped, .. read.Dropped])
        {
            RowsWithoutFile = _rowsWithoutFile,
            FilesWithoutRow = _filesWithoutRow,
            Kept = read.Kept,
        };

    private static TableColumn? DefaultIds(MatrixSource source, Table table, TableColumn[] used)
    {
        if (Array.Find(UsualIdColumns, table.Has) is { } usual)
        {
            return table.Column(usual);
        }

        // An unnamed first column is an index, whose small numbers would match files by accident.
        return !source.HasIds ? null
            : table.Names[0] is not ("" or "Unnamed: 0" or "X") && table.Column(0) is var first && !used.Contains(first) ? first
            : throw Refuse.File(
                table.Path, "Nothing tells which column holds the subjects' ids. Name it with --id.", InputProblem.InvalidOption);
    }

    private static int[] ByOrder(MatrixSource source, Table table, int rows) => rows == source.Ids.Count
        ? [.. Enumerable.Range(0, rows)]
        : throw Refuse.File(
            table.Path,
            $"It has {Wording.Count(rows, "row")}, but {source.Path} has {Wording.Count(source.Ids.Count, "subject")}, and no "
            + $"ids to match "
            + "them by. Give one row a subject, in the same order.",
            InputProblem.SizeMismatch);

    private int[] ById(MatrixSource source, Table table, TableColumn ids)
    {
        string tablePath = Path.GetFullPath(table.Path);
        bool IsTable(int subject) => source.Reader is FolderReader folder && Path.GetFullPath(folder.Place(subject)) == tablePath;

        int[] rowOf = new IdMatcher(ids).Match(source.Ids, source.Path, IsTable);
        string[] unmatched = [.. Enumerable.Range(0, rowOf.Length)
            .Where(subject => rowOf[subject] < 0 && !IsTable(subject)).Select(subject => source.Ids[subject])];
        int matched = rowOf.Count(row => row >= 0);
        (_rowsWithoutFile, _filesWithoutRow) = (ids.Cells.Length - matched, unmatched.Length);
        if (matched == 0)
        {
            throw ids.Refusal(
                $"({Wording.List(ids.Cells.Select(Wording.Quote), 3)}) matches no subject of {source.Path} "
                + $"({Wording.List(unmatched, 3)}). "
                + "Name the column of ids with --id.",
                InputProblem.InvalidOption);
        }

        if (_rowsWithoutFile + _filesWithoutRow > 0)
        {
            _warnings.Add(
                $"Matched {Wording.Count(matched, "subject")} by {Wording.Quote(ids.Name)}, and left out "
                + $"{Wording.Count(_rowsWithoutFile, "row")} without "
                + $"a file and {Wording.Count(_filesWithoutRow, "file")} without a "
                + $"row{(unmatched.Length > 0 ? $" ({Wording.List(unmatched)})" : "")}.");
        }

        return rowOf;
    }

    private void Keep(int[] rowOf, IReadOnlyList<string> ids, TableColumn[] required, string path)
    {
        var subjects = new List<int>();
        for (int subject = 0; subject < rowOf.Length; subject++)
        {
            if (rowOf[subject] is >= 0 and int row)
            {
                if (Array.Find(required, column => column.IsMissing(row)) is { } lacking)
                {
                    _dropped.Add(new DroppedSubject(ids[row], $"{lacking.Name} is missing"));
                }
                else
                {
                    subjects.Add(subject);
                }
            }
        }

        Subjects = [.. subjects];
        Rows = Array.ConvertAll(Subjects, subject => rowOf[subject]);
        Ids = Array.ConvertAll(Rows, row => ids[row]);
        foreach (IGrouping<string, DroppedSubject> reason in _dropped.GroupBy(subject => subject.Reason))
        {
            _warnings.Add(
                $"Dropped {Wording.Count(reason.Count(), "subject")} whose {reason.Key}: "
                + $"{Wording.List(reason.Select(subject => subject.Id))}.");
        }

        if (Subjects.Length == 0)
        {
            throw Refuse.File(
                path, $"No subject has a value in every column in use. {string.Join(' ', _warnings)} Check those columns.",
                InputProblem.InsufficientData);
        }
    }
}
