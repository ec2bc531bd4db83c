using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace SymTensorFast.IO;

/// <summary>
/// Reads the sheets of an Excel workbook as tab-separated text, so that titles and headers are found as in any text.
/// </summary>
internal static class Workbook
{
    private const long MostCells = 100_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The visible sheets that hold anything; at least one.</summary>
    public static List<(string Name, ByteSource Text)> ReadSheets(DataFile file) => ThirdParty.Guard("an Excel workbook", () =>
    {
        RequireWorkbook(file);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file.Bytes.OpenStream());

        // A sheet does not say where its cells start, so a first pass finds that out.
        var extents = new List<Extent?>();
        do
        {
            extents.Add(reader.VisibleState == "visible" ? Measure(reader) : null);
        }
        while (reader.NextResult());

        reader.Reset();
        var sheets = new List<(string, ByteSource)>();
        foreach (Extent? extent in extents)
        {
            if (extent is not null)
            {
                sheets.Add((reader.Name, file.Own(AsText(reader, extent))));
            }

            reader.NextResult();
        }

        return sheets.Count > 0 ? sheets : throw new ContentException("Its sheets are empty. Check the path.");
    });

    /// <summary>Each sheet is a variable.</summary>
    public static void ReadGrids(DataFile file)
    {
        List<(string Name, ByteSource Text)> sheets = ReadSheets(file);
        foreach ((string name, ByteSource text) in sheets)
        {
            try
            {
                file.Add(TextGrid.Read(text, file) with { Name = sheets.Count == 1 ? "" : name });
            }
            catch (ContentException fault) when (sheets.Count > 1)
            {
                file.Add(new OtherVariable(fault.Message) { Name = name });
            }
        }
    }

    private static void RequireWorkbook(DataFile file)
    {
        if (file.Bytes.Head(1)[0] == 'P')
        {
            using var zip = new ZipArchive(file.Bytes.OpenStream(), ZipArchiveMode.Read);
            if (!zip.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            {
                throw new ContentException(
                    "It is a zip archive, but neither .npz nor .xlsx. Unpack it, or save it as one of those.");
            }

            foreach (ZipArchiveEntry entry in zip.Entries)
            {
                file.ClaimUnpacked(entry.Length);
                Limits.RequireMemory(
                    entry.FullName.Contains("sharedStrings", StringComparison.OrdinalIgnoreCase) ? entry.Length : 0);
            }
        }
    }

    private static Extent? Measure(IExcelDataReader reader)
    {
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
        {
            throw new ContentException(
                $"Sheet {Wording.Quote(reader.Name)} spans more than the limit of {MostCells} cells. Save it as CSV.");
        }

        (int top, int bottom, int left, int right) = (int.MaxValue, -1, int.MaxValue, -1);
        for (int row = 0; reader.Read(); row++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                if (!reader.IsDBNull(column) && reader.GetValue(column) is not "")
                {
                    (top, bottom, left, right) = (Math.Min(top, row), row, Math.Min(left, column), Math.Max(right, column));
                }
            }
        }

        return bottom < 0 ? null : new Extent(top, bottom, left, right);
    }

    private static ByteSource AsText(IExcelDataReader reader, Extent extent)
    {
        using var spool = new Spool();
        var line = new StringBuilder();
        for (int row = 0; row <= extent.Bottom && reader.Read(); row++)
        {
            // Rows above the first stay as blank lines, so that a message's line is the sheet's row.
            for (int column = extent.Left; row >= extent.Top && column <= extent.Right; column++)
            {
                line.Append(column > extent.Left ? "\t" : "").Append(Cell(reader.GetValue(column)));
                Limits.RequireTable(spool.Length + line.Length);
            }

            spool.Write(Encoding.UTF8.GetBytes(line.Append('\n').ToString()));
            line.Clear();
        }

        return spool.Finish();
    }

    private static string Cell(object? value) => value switch
    {
        null => "",
        string text =>
            text.ReplaceLineEndings(" ").Replace('\t', ' ').Replace('\0', ' ') is var plain && plain.TrimStart().StartsWith('"')
            ? $"\"{plain.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : plain,
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private sealed record Extent(int Top, int Bottom, int Left, int Right);
}
