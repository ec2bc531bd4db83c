using static SymTensorFast.IO.NumberCell;

namespace SymTensorFast.IO;

/// <summary>Splits a list of regions into cells. Names may hold spaces and commas, so a delimiter must prove itself.</summary>
internal static class RegionRows
{
    /// <summary>At least one row.</summary>
    public static List<string[]> Read(DataFile file, Func<string[], bool> isHeader)
    {
        if (file.Format is not (FileFormat.Text or FileFormat.Workbook or FileFormat.Parquet))
        {
            List<Variable> variables = file.ReadVariables();
            return variables.OfType<TextVariable>().Where(text => text.Values.Length > 1).ToArray() is [var names]
                ? [.. names.Values.Select(name => new[] { name })]
                : throw new ContentException(
                    $"It does not hold one list of names, but {ArrayChoice.Contents(variables)}. Check --regions.");
        }

        List<byte[]> lines = ReadLines(file.Format switch
        {
            FileFormat.Workbook => Workbook.ReadSheets(file)[0].Text,
            FileFormat.Parquet => ParquetFile.Open(file).AsText(),
            _ => file.Bytes,
        });
        foreach (byte delimiter in CellReader.Delimiters)
        {
            List<string[]> rows = lines.ConvertAll(line => CellReader.SplitFilled(line, delimiter));
            List<string[]> top = [.. rows.Take(5)];
            int header = top.FindIndex(row => row.Length > 1 && isHeader(row));
            int first = header >= 0 ? header : Math.Max(0, top.FindIndex(row => row.Length >= rows[^1].Length));
            rows.RemoveRange(0, delimiter == CellReader.Spaces && header < 0 ? 0 : first);
            if (rows.TrueForAll(row => row.Length > 1) && IsTable(rows, delimiter, header >= 0))
            {
                return delimiter == CellReader.Spaces && header < 0 ? rows.ConvertAll(JoinWords) : rows;
            }
        }

        // A spreadsheet pads a single column with delimiters, and quotes a name that holds one.
        return lines.ConvertAll(line => CellReader.Split(line.AsSpan().TrimEnd(",; \t"u8), (byte)'\n'));
    }

    /// <summary>
    /// "Frontal Pole, left" and "Area 17" are names; a column of numbers elsewhere, or a header, makes a table.
    /// </summary>
    private static bool IsTable(List<string[]> rows, byte delimiter, bool hasHeader) => delimiter switch
    {
        (byte)'\t' => true,
        CellReader.Spaces when hasHeader =>
            rows.TrueForAll(row => row.Length == rows[0].Length) && rows.Skip(1).All(row => row.Any(IsNumber)),
        CellReader.Spaces => rows.TrueForAll(row => IsNumber(row[0]) || row.Count(IsNumber) >= 3),
        _ => hasHeader || rows.TrueForAll(row => row.Any(IsNumber)),
    };

    /// <summary>Words that stand together are one name.</summary>
    private static string[] JoinWords(string[] cells)
    {
        int first = Array.FindIndex(cells, cell => !IsNumber(cell));
        int last = Array.FindLastIndex(cells, cell => !IsNumber(cell));
        return first < 0 ? cells : [.. cells[..first], string.Join(' ', cells[first..(last + 1)]), .. cells[(last + 1)..]];
    }

    private static List<byte[]> ReadLines(ByteSource bytes)
    {
        const int LongestLine = 10_000;
        using var reader = new LineReader(bytes);
        var lines = new List<byte[]>();
        while (reader.TryRead(out ReadOnlySpan<byte> line))
        {
            if (line.IndexOfAnyExcept(" \t,;"u8) >= 0 && !CellReader.IsComment(line) && !line.StartsWith("sep="u8))
            {
                Limits.RequireRegions(lines.Count);
                lines.Add(line.Length <= LongestLine ? line.ToArray() : throw new ContentException(
                    $"Line {reader.Number} is too long for one region. Give one region a line."));
            }
        }

        return lines.Count > 0 ? lines : throw new ContentException("It names no region. Give one name a line.");
    }
}
