namespace SymTensorFast.IO;

/// <summary>How sure it is that a source's ids are meant to be matched to a table.</summary>
internal enum IdTrust
{
    /// <summary>They name the files, or the arrays.</summary>
    Certain,

    /// <summary>A variable beside the stack is called as ids are. A table without ids may still go by order.</summary>
    Likely,

    /// <summary>A variable merely has a different text for each subject. It counts only if the table has most of them.</summary>
    Guessed,
}

/// <summary>A list of subjects, any of which any thread may read.</summary>
internal abstract class SubjectReader : IDisposable
{
    public abstract IReadOnlyList<string> Ids { get; }

    public bool HasIds => Ids is not Positions;

    public IdTrust IdTrust { get; protected init; }

    /// <summary>What opening the source found that the user should know.</summary>
    public List<string> Warnings { get; } = [];

    public static SubjectReader Open(string path, ArrayRequest request) => Refuse.Naming(path, () =>
    {
        if (path.Length == 0 || File.Exists(path))
        {
            return OpenFile(path, request);
        }

        FileListing listing = FileListing.Of(path);
        var folder = new FolderReader(listing, request with { Survey = new NodeSurvey(listing, request) });
        if (folder.Ids.Count > 1)
        {
            return folder;
        }

        // A folder with one file may hold a whole stack in it.
        SubjectReader only = Refuse.Naming(folder.Place(0), () => OpenFile(folder.Place(0), request));
        if (only.Ids.Count > 1)
        {
            return only;
        }

        only.Dispose();
        return folder;
    });

    /// <summary>The caller disposes the grid. A fault of the file is not yet named.</summary>
    public abstract Grid Read(int subject);

    /// <summary>The file, and the subject within it, for a message.</summary>
    public abstract string Place(int subject);

    public abstract void Dispose();

    private static SubjectReader OpenFile(string path, ArrayRequest request)
    {
        var file = DataFile.Open(path);
        try
        {
            bool isStore = file.Format == FileFormat.Store || path.EndsWith(".sts", StringComparison.OrdinalIgnoreCase);
            if (isStore && request.IsSeries)
            {
                throw new ContentException("A store holds matrices, not time series. Use --matrices.");
            }

            return isStore ? new StoreReader(file) : new StackReader(file, request);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
