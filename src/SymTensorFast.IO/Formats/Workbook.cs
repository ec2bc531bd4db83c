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
                sheets.Add((reader.Name, file.Own(AsText(reader, extent.Value))));
            }

            reader.NextResult();
        }

        return sheets.Count > 0 ? sheets : throw new ContentException("Its sheets are empty. Check the path.");
    });

    /// <summary>Each sheet is a variable.</summary>
    public static void ReadGrids(DataFile file)
    {
        List<(string Name, ByteSource Text)> sheets = ReadSheets(file);
        if (sheets is [var only])
        {
            file.Add(TextGrid.Open(only.Text, file));
            return;
        }

        foreach ((string name, ByteSource text) in sheets)
        {
            try
            {
                file.Add(TextGrid.Read(text, file) with { Name = name });
            }
            catch (ContentException fault)
            {
                file.Add(new OtherVariable(fault.Message) { Name = name });
            }
        }
    }

    private static void RequireWorkbook(DataFile file)
    {
        bool isZip = file.Bytes.Head(1)[0] == 'P';
        if (!isZip)
        {
            return;
        }

        using var zip = new ZipArchive(file.Bytes.OpenStream(), ZipArchiveMode.Read);
        if (ForeignFormats.DescribeZip([.. zip.Entries.Select(entry => entry.FullName)]) is { } advice)
        {
            throw new ContentException(advice);
        }

        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            file.ClaimUnpacked(entry.Length);
            if (entry.FullName.Contains("sharedStrings", StringComparison.OrdinalIgnoreCase))
            {
                Limits.RequireMemory(entry.Length);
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

        Extent? extent = null;
        for (int row = 0; reader.Read(); row++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                if (!reader.IsDBNull(column) && reader.GetValue(column) is not "")
                {
                    extent = extent?.Including(row, column) ?? new Extent(row, row, column, column);
                }
            }
        }

        return extent;
    }

    private static ByteSource AsText(IExcelDataReader reader, Extent extent)
    {
        using var text = new TabbedText();
        IEnumerable<int> columns = Enumerable.Range(extent.Left, extent.Right - extent.Left + 1);
        for (int row = 0; row <= extent.Bottom && reader.Read(); row++)
        {
            // Rows above the first stay as blank lines, so that a message's line is the sheet's row.
            text.AddRow(row < extent.Top ? [] : columns.Select(column => TabbedText.Spell(reader.GetValue(column))));
        }

        return text.Finish();
    }

    private readonly record struct Extent(int Top, int Bottom, int Left, int Right)
    {
        public Extent Including(int row, int column) => new(Top, row, Math.Min(Left, column), Math.Max(Right, column));
    }
}
