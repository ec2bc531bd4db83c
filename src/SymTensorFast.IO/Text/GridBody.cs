using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>Notes the shape of each row of a text file, and then makes a rectangle of them.</summary>
internal sealed class GridBody
{
    private readonly List<int> _counts = [];
    private int _filledColumns;
    private int _filledRows;
    private int _leadingEmptyRows;
    private long _firstLine;
    private (long Line, int Count) _odd;

    /// <summary>The cells of text that start each row.</summary>
    public List<string[]> Labels { get; } = [];

    public bool CornerIsEmpty { get; private set; }

    public void Add(GridRows row)
    {
        Limits.RequireRows(_counts.Count + 1L);
        bool isEmpty = row.Filled == 0 && row.Labels is not [{ Length: > 0 }, ..];
        if (_filledRows == 0)
        {
            _leadingEmptyRows += isEmpty ? 1 : 0;
            CornerIsEmpty = row.StartsEmpty;
            _firstLine = row.Line;
        }
        else if (_odd.Line == 0 && !isEmpty && row.Count != _counts[_leadingEmptyRows])
        {
            _odd = (row.Line, row.Count);
        }

        _counts.Add(row.Count);
        _filledRows = isEmpty ? _filledRows : _counts.Count;
        _filledColumns = Math.Max(_filledColumns, row.Filled);
        if (row.Labels.Length > 0)
        {
            Labels.Add(row.Labels);
        }
    }

    /// <summary><paramref name="values"/> holds the rows one after another, each as long as it was in the file.</summary>
    public StridedArray Arrange(ByteSource values, DataFile owner, GridDialect dialect)
    {
        ReadOnlySpan<int> counts = CollectionsMarshal.AsSpan(_counts);
        int width = counts[Math.Min(_leadingEmptyRows, counts.Length - 1)];
        if (counts.ContainsAnyExcept(width))
        {
            return Ragged(values, owner);
        }

        // Empty cells at the edge are padding, unless a name or a square shape shows them to be a missing region.
        int named = dialect.Header is { } header ? CellReader.FilledLength(header) - dialect.Labels : 0;
        int columns = named <= width && !dialect.HeaderIsComment ? Math.Max(named, _filledColumns) : _filledColumns;
        int first = _leadingEmptyRows;
        int end = _filledRows;
        if (counts.Length == width && end - first != columns + 1)
        {
            first = 0;
            end = width;
            columns = width;
        }

        CornerIsEmpty &= first == _leadingEmptyRows;
        Labels.RemoveRange(0, Math.Min(first, Labels.Count));
        return StridedArray.OfDoubles(values, counts.Length, width).Range(0, first, end - first).Range(1, 0, columns);
    }

    /// <summary>Rows that differ only in trailing delimiters, or one triangle with the other left out.</summary>
    private StridedArray Ragged(ByteSource values, DataFile owner)
    {
        int[] counts = [.. _counts.Take(_filledRows).Skip(_leadingEmptyRows)];
        int side = counts.Length;
        bool lower = counts.SequenceEqual(Enumerable.Range(1, side));
        bool upper = counts.SequenceEqual(Enumerable.Range(1, side).Reverse());

        // R leaves out the corner above its row names.
        bool noCorner = side > 2 && counts[0] == _filledColumns - 1 && counts.Skip(1).All(count => count >= _filledColumns);
        if (!lower && !upper && !noCorner && counts.Any(count => count < _filledColumns))
        {
            throw Uneven(counts[0]);
        }

        Limits.RequireMemory((long)side * _filledColumns * sizeof(double));
        using var spool = new Spool();
        double[] row = new double[_filledColumns];
        long offset = _counts.Take(_leadingEmptyRows).Sum(count => (long)count);
        for (int i = 0; i < side; i++)
        {
            int corner = noCorner && i == 0 ? 1 : 0;
            int start = Math.Min(row.Length, upper ? i : corner);
            Span<double> given = row.AsSpan(start, Math.Min(counts[i], row.Length - start));
            Array.Fill(row, double.NaN);
            values.Read(offset * sizeof(double), MemoryMarshal.AsBytes(given));
            spool.Write(MemoryMarshal.AsBytes(row.AsSpan()));
            offset += counts[i];
        }

        Labels.RemoveRange(0, Math.Min(_leadingEmptyRows, Labels.Count));
        var array = StridedArray.OfDoubles(owner.Own(spool.Finish()), side, row.Length);
        if (noCorner && !upper && !Sequences.IsCounting(array.Slice(0, 0).ToArray().AsSpan(1)))
        {
            throw Uneven(counts[0]);
        }

        if ((lower || upper) && side == row.Length && !HasPlainDiagonal(array))
        {
            throw new ContentException(
                "Its rows form a triangle, which may or may not include the diagonal. Save the full square, with the other "
                + "triangle zero or empty.");
        }

        CornerIsEmpty = noCorner && !upper;
        return array;
    }

    private static bool HasPlainDiagonal(StridedArray square)
    {
        double[] values = square.ToArray();
        return Enumerable.Range(0, square.Shape[0]).All(i => values[i * (square.Shape[0] + 1)].Equals(values[0]));
    }

    private ContentException Uneven(int expected) => new(
        $"Line {_odd.Line} has {Wording.Count(_odd.Count, "value")}, but line {_firstLine} has {expected}. Give every row the "
        + "same number; if the file was cut short, copy it again.",
        InputProblem.SizeMismatch);
}
