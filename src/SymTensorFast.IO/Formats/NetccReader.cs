using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>
/// Reads AFNI's .netcc and .grid: the number of regions, a row of names if there are any, a row of labels, and then each
/// matrix under a comment that names it.
/// </summary>
internal static class NetccReader
{
    public static void Read(DataFile file)
    {
        using var lines = new LineReader(file.Bytes);
        lines.TryRead(out ReadOnlySpan<byte> line);
        int regions = CountRegions(line);
        string[]? labels = null;
        while (lines.TryRead(out line))
        {
            if (CellReader.IsComment(line) && labels is not null)
            {
                string name = TextEncoding.Decode(line.Trim(" #\t"u8));
                var matrix = StridedArray.OfDoubles(file.Own(ReadMatrix(lines, regions)), regions, regions);
                file.Add(matrix with { Name = name, Labels = [labels, labels], IsFisherZ = name == "FZ" });
            }
            else if (!CellReader.IsComment(line) && !CellReader.IsBlank(line) && labels is null)
            {
                labels = Cells(line, regions, lines.Number);
            }
        }
    }

    private static int CountRegions(ReadOnlySpan<byte> line)
    {
        string first = CellReader.Split(line.TrimStart(" #"u8), CellReader.Spaces).FirstOrDefault("");
        if (NumberCell.Parse(first, out double count) != CellKind.Whole || count < 1)
        {
            throw ContentException.Damaged("its first line does not count the regions");
        }

        int regions = (int)Math.Min(count, int.MaxValue);
        Limits.RequireRegions(regions);
        return regions;
    }

    private static ByteSource ReadMatrix(LineReader lines, int regions)
    {
        using var spool = new Spool();
        double[] values = new double[regions];
        int row = 0;
        while (row < regions)
        {
            if (!lines.TryRead(out ReadOnlySpan<byte> line))
            {
                throw ContentException.Damaged($"a matrix ends after {row} of its {regions} rows");
            }

            if (CellReader.IsBlank(line) || (row == 0 && CellReader.IsComment(line)))
            {
                continue;
            }

            if (!TryReadRow(line, values))
            {
                throw BadLine(lines.Number, regions);
            }

            spool.Write(MemoryMarshal.AsBytes(values.AsSpan()));
            row++;
        }

        return spool.Finish();
    }

    private static bool TryReadRow(ReadOnlySpan<byte> line, double[] values)
    {
        var cells = new CellReader(line, CellReader.Spaces);
        foreach (ref double value in values.AsSpan())
        {
            if (!cells.TryRead(out var cell) || NumberCell.Parse(cell, out value) == CellKind.Text)
            {
                return false;
            }
        }

        return !cells.TryRead(out _);
    }

    private static string[] Cells(ReadOnlySpan<byte> line, int regions, long number)
    {
        byte delimiter = line.Contains((byte)'\t') ? (byte)'\t' : CellReader.Spaces;
        string[] cells = CellReader.Split(line.TrimEnd(" \t"u8), delimiter);
        return cells.Length == regions ? cells : throw BadLine(number, regions);
    }

    private static ContentException BadLine(long number, int regions) =>
        ContentException.Damaged($"line {number} does not have {regions} values");
}
