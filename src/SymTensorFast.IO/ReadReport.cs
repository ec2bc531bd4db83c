namespace SymTensorFast.IO;

/// <summary>A subject that was left out, and why.</summary>
public sealed class DroppedSubject
{
    internal DroppedSubject(string id, string reason) => (Id, Reason) = (id, reason);

    /// <summary>The subject's id.</summary>
    public string Id { get; }

    /// <summary>Why, in a few words.</summary>
    public string Reason { get; }
}

/// <summary>Which subjects and regions were read, and all that was repaired or left out on the way.</summary>
public sealed class ReadReport
{
    internal ReadReport(
        IReadOnlyList<string> ids,
        RegionSet regions,
        Preprocessing preprocessing,
        IReadOnlyList<string> warnings,
        IReadOnlyList<DroppedSubject> dropped) =>
        (Ids, Regions, Preprocessing, Warnings, Dropped) = (ids, regions, preprocessing, warnings, dropped);

    /// <summary>The subjects that were kept, in the order of the result. With a table, these are the table's ids.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>One name a region; the numbers from 1 if nothing names them.</summary>
    public IReadOnlyList<string> RegionNames => Regions.DisplayNames;

    /// <summary>A sentence or two for each kind of repair, however many subjects needed it.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The subjects that were left out.</summary>
    public IReadOnlyList<DroppedSubject> Dropped { get; }

    /// <summary>How many rows of the table matched no subject of the source.</summary>
    public int RowsWithoutFile { get; internal init; }

    /// <summary>How many subjects of the source matched no row of the table.</summary>
    public int FilesWithoutRow { get; internal init; }

    internal RegionSet Regions { get; }

    internal Preprocessing Preprocessing { get; }

    /// <summary>For each kept subject, its position among those that were asked for.</summary>
    internal int[] Kept { get; init; } = [];
}
