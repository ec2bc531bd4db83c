namespace SymTensorFast.IO;

/// <summary>An open file of any format, told by its content and not by its name. It owns whatever was unpacked from it.</summary>
internal sealed class DataFile : IDisposable
{
    private readonly List<IDisposable> _owned = [];
    private readonly List<Variable> _variables = [];
    private long _unpacked;

    private DataFile(string path)
    {
        Path = path;
        try
        {
            Bytes = Own(FileBytes.Open(path));
            byte[] head = Bytes.Head(FileFormats.HeadBytes);
            bool isPacked = Gzip.IsPacked(head);

            // Known before unpacking, so that a scan among the subjects' files costs nothing.
            Format = FileFormats.Identify(isPacked ? Gzip.Head(Bytes, FileFormats.HeadBytes) : head);
            if (isPacked)
            {
                Bytes = Own(Gzip.Unpack(Bytes));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>The content, after gzip if the file has it.</summary>
    public ByteSource Bytes { get; }

    public FileFormat Format { get; }

    public static DataFile Open(string path) =>
        path.Length > 0 ? new DataFile(path) : throw new ContentException("The path is empty. Give the name of a file.");

    /// <summary>Lists what the file holds. Call it once.</summary>
    public List<Variable> ReadVariables()
    {
        switch (Format)
        {
            case FileFormat.Text: Add(TextGrid.Open(Bytes, this)); break;
            case FileFormat.Npy: Add(NpyReader.Read(Bytes)); break;
            case FileFormat.Npz: NpzReader.Read(this); break;
            case FileFormat.Mat4: Mat4Reader.Read(this); break;
            case FileFormat.Mat5: Mat5Reader.Read(this); break;
            case FileFormat.Mat73: Mat73Reader.Read(this); break;
            case FileFormat.Hdf5: Hdf5Reader.Read(this); break;
            case FileFormat.Parquet: Add(TextGrid.Open(ParquetFile.Open(this).AsText(), this)); break;
            case FileFormat.Cifti: Add(CiftiReader.Read(Bytes)); break;
            case FileFormat.Netcc: NetccReader.Read(this); break;
            case FileFormat.Workbook: Workbook.ReadGrids(this); break;
            default: Add(new OtherVariable("a store of many subjects")); break;
        }

        return _variables;
    }

    public void Add(Variable variable)
    {
        _variables.Add(variable);
        Limits.RequireVariables(_variables.Count);
    }

    /// <summary>Call it before a part is unpacked: the limit is on all parts together.</summary>
    public void ClaimUnpacked(long bytes) =>
        Limits.RequireUnpackable(Bytes.Length, Interlocked.Add(ref _unpacked, Math.Clamp(bytes, 0, 1L << 50)));

    public T Own<T>(T resource)
        where T : IDisposable
    {
        lock (_owned)
        {
            _owned.Add(resource);
        }

        return resource;
    }

    public void Dispose()
    {
        for (int i = _owned.Count - 1; i >= 0; i--)
        {
            _owned[i].Dispose();
        }

        _owned.Clear();
    }
}
