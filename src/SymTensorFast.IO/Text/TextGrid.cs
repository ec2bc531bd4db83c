using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>Reads delimited text into a two-dimensional array with whatever names it has.</summary>
internal static class TextGrid
{
    public static NumericArray Read(ByteSource source, DataFile owner)
    {
        using var lines = new LineReader(source);
        GridDialect dialect = GridDialect.Detect(lines) ?? throw new ContentException(
            source.Length == 0
                ? "The file is empty. Copy or export it again."
                : "It holds no rows of numbers, with at most a name before each. "
                    + "Check the path, or remove any later column of text.");
        lines.Rewind();
        using var rows = new GridRows(lines, dialect);
        using var spool = new Spool(source.Length);
        var body = new GridBody();
        while (rows.MoveNext())
        {
            body.Add(rows);
            spool.Write(MemoryMarshal.AsBytes(rows.Values));
        }

        return GridNames.Apply(body.Arrange(owner.Own(spool.Finish()), owner, dialect), body, dialect);
    }
}
