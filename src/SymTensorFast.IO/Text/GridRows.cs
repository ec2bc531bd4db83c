using System.Buffers;
using System.Runtime.CompilerServices;

namespace SymTensorFast.IO;

/// <summary>Reads the rows of numbers of a text file, one at a time.</summary>
internal sealed class GridRows(LineReader lines, GridDialect dialect) : IDisposable
{
    private readonly DecimalMarks _marks = new();
    private double[] _values = ArrayPool<double>.Shared.Rent(512);

    /// <summary>The row's cells after its labels, with NaN for empty ones.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    public int Count { get; private set; }

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Filled { get; private set; }

    public bool StartsEmpty { get; private set; }

    public string[] Labels { get; private set; } = [];

    public long Line => lines.Number;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number < dialect.FirstLine)
            {
                continue;
            }

            int count = CanHurry(line)
                ? FastRow.Parse(line, dialect.Delimiter, _marks.SawComma ? (byte)',' : (byte)'.', _values)
                : -1;
            if (count > 0)
            {
                Count = count;
                Filled = count;
                StartsEmpty = false;
                return true;
            }

            if (!CellReader.IsBlank(line) && !CellReader.IsComment(line) && ReadCells(line))
            {
                return true;
            }
        }

        _marks.Check(dialect.Delimiter);
        return false;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_values);

    /// <summary>The first row always takes the careful path, which finds the decimal mark and sizes the buffer.</summary>
    private bool CanHurry(ReadOnlySpan<byte> line)
    {
        bool markIsKnown = _marks.SawPoint || _marks.SawComma || (_marks.SawAmbiguousPoint && dialect.Delimiter != ';');
        return dialect.Labels == 0 && (markIsKnown || (Count > 0 && !line.Contains((byte)'.')));
    }

    private bool ReadCells(ReadOnlySpan<byte> line)
    {
        var reader = new CellReader(line, dialect.Delimiter);
        Labels = dialect.Labels == 0 ? [] : new string[dialect.Labels];
        for (int i = 0; i < Labels.Length; i++)
        {
            Labels[i] = reader.TryRead(out var label) ? TextEncoding.Decode(label) : "";
        }

        Count = 0;
        Filled = 0;
        StartsEmpty = false;
        while (reader.TryRead(out var cell))
        {
            if (Count == _values.Length)
            {
                Limits.RequireMemory(4L * Count * sizeof(double));
                Pool.Grow(ref _values, Count, 4 * Count);
            }

            CellKind kind = NumberCell.Parse(cell, out _values[Count++]);
            if (kind == CellKind.Text)
            {
                throw new ContentException($"There is text where a number belongs ({Place(cell)}). Correct it, or write NaN.");
            }

            // A diagonal of 0 or 1, or an index, says nothing about thousands.
            if (_marks.IsNew(kind) && (kind != CellKind.Whole || Math.Abs(_values[Count - 1]) is >= 100 and < 1000))
            {
                _marks.Note(kind, Place(cell));
            }

            StartsEmpty |= Count == 1 && kind == CellKind.Empty;
            Filled = kind == CellKind.Empty ? Filled : Count;
        }

        return Count > 0 || Labels is [{ Length: > 0 }, ..];
    }

    private string Place(ReadOnlySpan<byte> cell) =>
        $"{Wording.Quote(TextEncoding.Decode(cell[..Math.Min(cell.Length, 100)]))} in line {Line}, column "
        + $"{dialect.Labels + Count}";
}
