using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>Text that may be an edge list or a grid of numbers. Which it is depends on what is wanted from it.</summary>
internal sealed record NarrowText(ByteSource Bytes, DataFile Owner) : Variable
{
    public string Path => System.IO.Path.GetFileName(Owner.Path);

    public override string Kind => "text";
}

/// <summary>Reads delimited text into a two-dimensional array with whatever names it has.</summary>
internal static class TextGrid
{
    /// <summary>Without a header, an edge is two nodes and a weight.</summary>
    private const int WidestEdge = 3;

    /// <summary>A grid, or else <see cref="NarrowText"/>.</summary>
    public static Variable Open(ByteSource source, DataFile owner)
    {
        using var lines = new LineReader(source);
        GridDialect? dialect = GridDialect.Detect(lines);
        bool mayBeEdges = dialect is null || dialect.Width <= WidestEdge
            || (dialect.Header is { } header && EdgeColumns.IsHeader(header));
        return mayBeEdges ? new NarrowText(source, owner) : Read(lines, dialect!, source.Length, owner);
    }

    public static NumericArray Read(ByteSource source, DataFile owner)
    {
        using var lines = new LineReader(source);
        GridDialect dialect = GridDialect.Detect(lines) ?? throw new ContentException(
            source.Length == 0
                ? "The file is empty. Copy or export it again."
                : "It holds no rows of numbers, with at most a name before each. "
                    + "Check the path, or remove any later column of text.");
        return Read(lines, dialect, source.Length, owner);
    }

    private static StridedArray Read(LineReader lines, GridDialect dialect, long bytes, DataFile owner)
    {
        lines.Rewind();
        using var rows = new GridRows(lines, dialect);
        using var spool = new Spool(bytes);
        var body = new GridBody();
        while (rows.MoveNext())
        {
            body.Add(rows);
            spool.Write(MemoryMarshal.AsBytes(rows.Values));
        }

        StridedArray grid = body.Arrange(owner.Own(spool.Finish()), owner, dialect);
        return GridNames.Apply(grid, body, dialect);
    }
}
