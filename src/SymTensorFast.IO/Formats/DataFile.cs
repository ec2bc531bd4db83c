using System.IO.Compression;

namespace SymTensorFast.IO;

internal enum FileFormat
{
    Text,
    Npy,
    Store,
}

/// <summary>An open file of any format, told by its content and not by its name. It owns whatever was unpacked from it.</summary>
internal sealed class DataFile : IDisposable
{
    private readonly List<IDisposable> _owned = [];
    private readonly List<Variable> _variables = [];

    private DataFile(string path)
    {
        Path = path;
        try
        {
            Bytes = Own(FileBytes.Open(path));
            byte[] head = Bytes.Head(132);
            if (head is [0x1F, 0x8B, ..])
            {
                Bytes = Own(Gunzip(Bytes));
                head = Bytes.Head(132);
            }

            Format = Identify(head);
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
            case FileFormat.Npy: Add(NpyReader.Read(Bytes)); break;
            case FileFormat.Store: Add(new OtherVariable("a store of many subjects")); break;
            default: Add(TextGrid.Read(Bytes, this)); break;
        }

        return _variables;
    }

    public void Add(Variable variable) => _variables.Add(_variables.Count < Limits.Variables
        ? variable
        : throw new ContentException($"It holds more than {Limits.Variables} arrays, which is the limit. Save them as one stack."));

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

    private static FileFormat Identify(ReadOnlySpan<byte> head) =>
        head.StartsWith(NpyHeader.Magic) ? FileFormat.Npy
        : head.StartsWith(StoreHeader.Magic) ? FileFormat.Store
        : FileFormat.Text;

    private static ByteSource Gunzip(ByteSource packed)
    {
        using Stream input = packed.OpenStream();
        using var gzip = new GZipStream(input, CompressionMode.Decompress);
        return Spool.Copy(gzip, input);
    }
}
