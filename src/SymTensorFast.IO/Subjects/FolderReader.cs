namespace SymTensorFast.IO;

/// <summary>One file a subject.</summary>
internal sealed class FolderReader : SubjectReader
{
    private readonly ArrayRequest _request;

    public FolderReader(FileListing listing, ArrayRequest request)
    {
        Root = listing.Root;
        _request = request with { IsOneSubject = true };
        List<string> unusual = listing.Unusual();
        var strays = new Dictionary<string, string>();
        if (unusual.Count > 0)
        {
            GridShape? usual = listing.Files.Except(unusual).FirstOrDefault() is { } typical ? Probe(typical, out _) : null;
            foreach (string file in unusual)
            {
                GridShape? shape = Probe(file, out string fault);
                if (shape is null || (request.IsSeries && usual is not null && !ShareAnAxis(shape, usual)))
                {
                    strays[file] = fault;
                }
            }
        }

        // If nothing can be read, the first file's own fault is the most useful thing to say.
        Ids = strays.Count == listing.Files.Count ? listing.Files : listing.Files.FindAll(file => !strays.ContainsKey(file));
        if (strays.Count > 0 && strays.Count < listing.Files.Count)
        {
            (string first, string why) = strays.First();
            Warnings.Add(
                $"Passed over {Wording.Count(strays.Count, "file")} unlike the subjects' files: {Wording.List(strays.Keys)}. "
                + $"({first}: {why})");
        }
    }

    /// <summary>The folder that <see cref="Ids"/> are below.</summary>
    public string Root { get; }

    public override IReadOnlyList<string> Ids { get; }

    public override Grid Read(int subject) => Read(Place(subject));

    public override string Place(int subject) => Path.Join(Root, Ids[subject]);

    public override void Dispose()
    {
        // Each file is open only while it is read.
    }

    private static bool ShareAnAxis(GridShape one, GridShape other) =>
        one.Rows == other.Rows || one.Columns == other.Columns || one.Rows == other.Columns || one.Columns == other.Rows
        || (one.ColumnLabels ?? []).Intersect(other.ColumnLabels ?? []).Any();

    private Grid Read(string path)
    {
        using var file = DataFile.Open(path);
        ArrayStack stack = ArrayChoice.Choose(file.ReadVariables(), _request);
        if (stack.Warning is { } warning)
        {
            lock (Warnings)
            {
                Warnings.AddRange(Warnings.Contains(warning) ? [] : [warning]);
            }
        }

        return stack.Count == 1 ? stack.Read(0) : throw new ContentException(
            $"It holds {stack.Count} subjects, but each file of a folder must hold one. "
            + "Give this file alone, or a glob without it.");
    }

    private GridShape? Probe(string file, out string fault)
    {
        try
        {
            using Grid grid = Read(Path.Join(Root, file));
            fault = $"It is {grid.Shape.Rows} x {grid.Shape.Columns}.";
            return grid.Shape;
        }
        catch (Exception exception) when (Refuse.IsFileFault(exception))
        {
            fault = exception.Message;
            return null;
        }
    }
}
