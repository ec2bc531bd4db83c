namespace SymTensorFast.IO;

/// <summary>Which subjects of a source are read, and which row of a table belongs to each.</summary>
internal sealed class Join
{
    private readonly MatrixSource _source;
    private readonly TableOptions _options;
    private readonly ColumnUse _use;
    private readonly List<DroppedSubject> _dropped = [];
    private readonly List<string> _warnings = [];

    /// <summary>Those in use, whose values are checked.</summary>
    private TableColumn[] _columns = [];
    private RowIds? _ids;
    private RowAssignment? _assignment;
    private TableColumn? _otherPeople;
    private (int[]? Positions, int[]? Labels) _people;

    /// <summary>Null unless some subject has several.</summary>
    private int[][]? _scans;

    private Join(MatrixSource source, TableOptions options, ColumnUse use)
    {
        _source = source;
        _options = options;
        _use = use;
    }

    /// <summary>Positions in the source, rising: of each subject, or of the first of its scans.</summary>
    public int[] Subjects { get; private set; } = [];

    /// <summary>One a subject, and none without a table. Scans that are kept apart repeat their row.</summary>
    public int[] Rows { get; private set; } = [];

    public IReadOnlyList<string> Ids { get; private set; } = [];

    /// <summary>The id columns, with commas between.</summary>
    public string? IdColumn => _ids?.Name;

    /// <summary>Whether <see cref="Ids"/> are more than positions.</summary>
    public bool HasIds => _source.HasIds || _ids is not null;

    /// <param name="source">The subjects.</param>
    /// <param name="table">The rows, or null.</param>
    /// <param name="options">The user's choice of ids, rows and scans.</param>
    /// <param name="use">The columns that will be read.</param>
    public static Join Of(MatrixSource source, Table? table, TableOptions options, ColumnUse use)
    {
        options.Validate(hasTable: table is not null);
        var join = new Join(source, options, use);
        if (table is null)
        {
            join.TakeAll();
        }
        else
        {
            join.TakeRows(table);
        }

        return join;
    }

    public ReadJob Job(IProgress<double>? progress, CancellationToken cancellation) =>
        _source.Job(Subjects, progress, cancellation) with { Ids = Ids, Scans = _scans };

    /// <summary>The row of each subject that was read.</summary>
    public int[] RowsOf(ReadReport read) => Rows is [] ? [] : Array.ConvertAll(read.Kept, position => Rows[position]);

    /// <summary>The report of reading <see cref="Subjects"/>, with what the join left out and the doubts about cells.</summary>
    /// <param name="read">What the reading itself found.</param>
    /// <param name="responses">Checked with the columns that all outcomes share.</param>
    /// <param name="warnings">They come last.</param>
    public ReadReport Complete(ReadReport read, TableColumn[]? responses = null, string?[]? warnings = null)
    {
        int[] rows = RowsOf(read);
        IEnumerable<string> doubts = _columns.Union(responses ?? [])
            .SelectMany(column => ColumnChecks.Warnings(column, rows, _use.NamesOnly.Contains(column)));
        string?[] all = [.. _warnings, .. read.Warnings, .. doubts, .. warnings ?? []];
        return new ReadReport(read)
        {
            Warnings = [.. all.OfType<string>()],
            Dropped = [.. _dropped, .. read.Dropped],
            RowsWithoutFile = _assignment?.RowsWithoutFile ?? 0,
            FilesWithoutRow = _assignment?.FilesWithoutRow ?? 0,
            People = _ids is { Person: var person } ? Array.ConvertAll(rows, row => person.Cells[row]) : read.Ids,
            SamePerson = People(read.Kept),
        };
    }

    /// <summary>A label for each of some subjects, the same for one person's scans; null if nobody has two.</summary>
    /// <param name="positions">Among <see cref="Subjects"/>.</param>
    public int[]? People(int[] positions)
    {
        // One reading asks several times.
        if (_people.Positions != positions)
        {
            _people = (positions, FindPeople(positions));
        }

        return _people.Labels;
    }

    private int[]? FindPeople(int[] positions)
    {
        var people = new Partition(positions.Length);
        int RowAt(int i) => Rows[positions[i]];
        if (_assignment?.PersonOf is { } personOf)
        {
            people.Merge(Array.ConvertAll(positions, position => personOf[Rows[position]]));
        }
        else if (_ids is { Person: var ids })
        {
            people.Merge(i => ids.Cells[RowAt(i)], ids.MeansMissing);
        }

        if (_otherPeople is { } other)
        {
            people.Merge(i => other.Cells[RowAt(i)], other.MeansMissing);
        }

        // An id such as sub-01_ses-2 names a scan, and the person within it. So does a file's path.
        Func<int, string> nameOf = _source.HasIds ? i => _source.Ids[Subjects[positions[i]]] : i => Ids[positions[i]];
        if (HasIds && Enumerable.Range(0, positions.Length).Any(i => nameOf(i).Contains("sub-", StringComparison.Ordinal)))
        {
            people.Merge(i => BidsPath.Person(nameOf(i)) ?? "", person => person.Length == 0);
        }

        return people.IsDiscrete ? null : people.Labels();
    }

    private static int CountRows(Table table, TableColumn[] used)
    {
        int count = (used.FirstOrDefault() ?? table.Column(0)).Cells.Length;
        if (Array.Find(used, column => column.Cells.Length != count) is { } odd)
        {
            throw odd.Refusal(
                $"has {odd.Cells.Length} entries, but {Wording.Quote(used[0].Name)} has {count}. Give each one a subject.",
                InputProblem.SizeMismatch);
        }

        return count;
    }

    private static string LeftOutByFilter(string[] ids, string reason) =>
        $"--where left out {Wording.Count(ids.Length, "subject")} ({reason}): {Wording.List(ids)}.";

    private void TakeAll()
    {
        if (_options.Scans == Scans.Average)
        {
            var scans = new ScanSets(_source, _options.Scans);
            Take(scans.OfRuns());
            _warnings.AddRange(scans.Warnings);
            Rows = [];
        }
        else
        {
            Subjects = [.. Enumerable.Range(0, _source.Ids.Count)];
            Ids = _source.Ids;
        }

        Warn(FileKinds.SideBySide(_source) is { } kinds ? $"All files were read as subjects. {kinds}" : null);
    }

    private void TakeRows(Table table)
    {
        var filter = new RowFilter(table, _options.Where);
        _columns = [.. _use.Required.Union(_use.Optional).Union(filter.Columns)];
        _ids = ChooseIds(table);
        int count = CountRows(table, [.. _ids?.Columns ?? [], .. _use.All, .. filter.Columns]);
        if (RowIds.PeopleIn(table) is { } people && people.Cells.Length == count && _ids?.Columns.Contains(people) == false)
        {
            _otherPeople = people;
        }

        string?[] excluded = filter.Apply(count);
        _warnings.AddRange(table.Warnings);
        _warnings.AddRange(filter.Warnings);
        _assignment = RowAssignment.Of(_source, table, _ids, idsAreNamed: _options.Id is not null, excluded);
        _warnings.AddRange(_assignment.Warnings);
        int[] rowOf = [.. _assignment.RowOf];
        Func<int, string> idOf = _ids is { } ids ? row => ids[row] : row => _source.Ids[row];
        Drop(rowOf, idOf, row => excluded[row], LeftOutByFilter);
        Drop(rowOf, idOf, _use.Lack, DroppedSubject.Summarise);

        var scans = new ScanSets(_source, _options.Scans);
        Take(scans.OfRows(rowOf, count, idOf));
        _warnings.AddRange(scans.Warnings);
        if (Subjects.Length == 0)
        {
            string cause = _options.Where.Count > 0 ? "passes --where and has" : "has";
            throw Refuse.File(
                table.Path,
                $"No subject {cause} a value in every column in use. {string.Join(' ', _warnings)} Check those columns.",
                InputProblem.InsufficientData);
        }

        if (_source.Reader is FolderReader && FileKinds.Differ(_source, Subjects))
        {
            Warn($"The subjects' files are not all of one kind. {FileKinds.Describe(_source, Subjects)}");
        }
    }

    private RowIds? ChooseIds(Table table)
    {
        string? names = _options.Id ?? (_use.UsualId is { } usual && RowIds.AreIn(table, usual) ? usual : null);
        RowIds? ids = names is null ? RowIds.Usual(table) : RowIds.Named(table, names);
        bool areNeeded = _source.HasIds && _source.Reader.IdTrust == IdTrust.Certain;
        return ids is null && areNeeded ? RowIds.First(table, _use.All) : ids;
    }

    /// <summary>Takes the subjects whose rows have a reason out of <paramref name="rowOf"/>, with a warning a reason.</summary>
    private void Drop(int[] rowOf, Func<int, string> idOf, Func<int, string?> reasonOf, Func<string[], string, string> summarise)
    {
        int earlier = _dropped.Count;
        var rows = new HashSet<int>();
        for (int subject = 0; subject < rowOf.Length; subject++)
        {
            int row = rowOf[subject];
            if (row >= 0 && reasonOf(row) is { } reason)
            {
                rowOf[subject] = -1;
                if (rows.Add(row))
                {
                    _dropped.Add(new DroppedSubject(idOf(row), reason));
                }
            }
        }

        foreach (IGrouping<string, string> ids in _dropped.Skip(earlier).GroupBy(one => one.Reason, one => one.Id))
        {
            Warn(summarise([.. ids], ids.Key));
        }
    }

    private void Take(List<ScanSet> sets)
    {
        Subjects = [.. sets.Select(set => set.Scans[0])];
        Rows = [.. sets.Select(set => set.Row)];
        Ids = [.. sets.Select(set => set.Id)];
        _scans = sets.Exists(set => set.Scans.Length > 1) ? [.. sets.Select(set => set.Scans)] : null;
    }

    private void Warn(string? warning)
    {
        if (warning is not null)
        {
            _warnings.Add(warning);
        }
    }
}
