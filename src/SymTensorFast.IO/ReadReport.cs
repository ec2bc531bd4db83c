namespace SymTensorFast.IO;

/// <summary>A subject that was left out, and why.</summary>
public sealed class DroppedSubject
{
    internal DroppedSubject(string id, string reason)
    {
        Id = id;
        Reason = reason;
    }

    /// <summary>The subject's id.</summary>
    public string Id { get; }

    /// <summary>Why, in a few words.</summary>
    public string Reason { get; }

    internal static string Summarise(string[] ids, string lack) =>
        $"Dropped {Wording.Count(ids.Length, "subject")} whose {lack}: {Wording.List(ids)}.";
}

/// <summary>Which subjects and regions were read, and all that was repaired or left out on the way.</summary>
public sealed class ReadReport
{
    internal ReadReport(
        IReadOnlyList<string> ids,
        RegionSet regions,
        Preprocessing preprocessing,
        IReadOnlyList<string> warnings,
        IReadOnlyList<DroppedSubject> dropped)
    {
        Ids = ids;
        Regions = regions;
        Preprocessing = preprocessing;
        Warnings = warnings;
        Dropped = dropped;
        People = ids;
    }

    /// <summary>A copy, for an initialiser to change.</summary>
    internal ReadReport(ReadReport other)
        : this(other.Ids, other.Regions, other.Preprocessing, other.Warnings, other.Dropped)
    {
        RowsWithoutFile = other.RowsWithoutFile;
        FilesWithoutRow = other.FilesWithoutRow;
        Kept = other.Kept;
        Files = other.Files;
        People = other.People;
        SamePerson = other.SamePerson;
    }

    /// <summary>The subjects that were kept, in the order of the result. With a table, these are the table's ids.</summary>
    public IReadOnlyList<string> Ids { get; private init; }

    /// <summary>One name a region; the numbers from 1 if nothing names them.</summary>
    public IReadOnlyList<string> RegionNames => Regions.DisplayNames;

    /// <summary>A sentence or two for each kind of repair, however many subjects needed it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; }

    /// <summary>The subjects that were left out.</summary>
    public IReadOnlyList<DroppedSubject> Dropped { get; internal init; }

    /// <summary>How many rows of the table matched no subject of the source.</summary>
    public int RowsWithoutFile { get; internal init; }

    /// <summary>How many subjects of the source matched no row of the table.</summary>
    public int FilesWithoutRow { get; internal init; }

    internal RegionSet Regions { get; }

    internal Preprocessing Preprocessing { get; }

    /// <summary>For each kept subject, its position among those that were asked for.</summary>
    internal int[] Kept { get; init; } = [];

    /// <summary>The paths that were read.</summary>
    internal IEnumerable<string> Files { get; init; } = [];

    /// <summary>Each kept subject's cell of the first id column, or its id if there is no such column.</summary>
    internal IReadOnlyList<string> People { get; init; }

    /// <summary>A label for each kept subject, the same for one person's scans; null if nobody has two.</summary>
    internal int[]? SamePerson { get; init; }

    internal ReadReport WithWarning(string warning) => new(this) { Warnings = [.. Warnings, warning] };

    /// <param name="subjects">Positions in <see cref="Ids"/>.</param>
    /// <param name="lack">Why the others count as dropped, as in "age is missing"; null if they do not.</param>
    internal ReadReport Select(int[] subjects, string? lack = null)
    {
        T[] Take<T>(IReadOnlyList<T> values) => Array.ConvertAll(subjects, subject => values[subject]);

        string[] others = lack is null ? [] : [.. Enumerable.Range(0, Ids.Count).Except(subjects).Select(other => Ids[other])];
        return new ReadReport(this)
        {
            Ids = Take(Ids),
            Warnings = others is [] ? Warnings : [.. Warnings, DroppedSubject.Summarise(others, lack!)],
            Dropped = [.. Dropped, .. others.Select(id => new DroppedSubject(id, lack!))],
            Kept = Take(Kept),
            People = Take(People),
            SamePerson = SamePerson is null ? null : Take(SamePerson),
        };
    }
}
