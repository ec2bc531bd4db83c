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
        int regions = CellReader.Split(line.TrimStart(" #"u8), CellReader.Spaces) is [string first, ..]
            && NumberCell.Parse(first, out double count) == CellKind.Whole && count >= 1
                ? (int)Math.Min(count, int.MaxValue)
                : throw ContentException.Damaged("its first line does not count the regions");
        Limits.RequireRegions(regions);
        string[]? labels = null;
        while (lines.TryRead(out line))
        {
            if (CellReader.IsComment(line) && labels is not null)
            {
                string name = TextEncoding.Decode(line.Trim(" #\t"u8));
                file.Add(StridedArray.OfDoubles(
                    file.Own(ReadMatrix(lines, regions)), regions, regions) with
                { Name = name, Labels = [labels, labels] });
            }
            else if (!CellReader.IsComment(line) && !CellReader.IsBlank(line) && labels is null)
            {
                labels = Cells(line, regions, lines.Number);
            }
        }
    }

    private static ByteSource ReadMatrix(LineReader lines, int regions)
    {
        using var spool = new Spool();
        double[] values = new double[regions];
        for (int row = 0; row < regions;)
        {
            if (!lines.TryRead(out ReadOnlySpan<byte> line))
            {
                throw ContentException.Damaged($"a matrix ends after {row} of its {regions} rows");
            }

            if (CellReader.IsBlank(line) || (row == 0 && CellReader.IsComment(line)))
            {
                continue;
            }

            int count = 0;
            for (var cells = new CellReader(line, CellReader.Spaces); cells.TryRead(out var cell); count++)
            {
                if (count == regions || NumberCell.Parse(cell, out values[count]) == CellKind.Text)
                {
                    throw BadLine(lines.Number, regions);
                }
            }

            spool.Write(count == regions ? MemoryMarshal.AsBytes(values.AsSpan()) : throw BadLine(lines.Number, regions));
            row++;
        }

        return spool.Finish();
    }

    private static string[] Cells(ReadOnlySpan<byte> line, int regions, long number) =>
        CellReader.Split(line.TrimEnd(" \t"u8), line.Contains((byte)'\t') ? (byte)'\t' : CellReader.Spaces) is var cells
            && cells.Length == regions
            ? cells
            : throw BadLine(number, regions);

    private static ContentException BadLine(long number, int regions) =>
        ContentException.Damaged($"line {number} does not have {regions} values");
}
