using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>Reads delimited text as a table. Rows stay as bytes, so columns that nobody uses cost nothing more.</summary>
internal sealed class TextTable
{
    private const int SampleRows = 50;
    private const int MostLinesInCell = 200;

    private readonly List<byte> _text = [];
    private readonly List<(int Start, int Length, long Line)> _rows = [];
    private byte _delimiter;

    public static TableContent Read(ByteSource bytes, string[] wanted, byte? delimiter = null)
    {
        Limits.RequireTable(bytes.Length);
        Limits.RequireMemory(2 * bytes.Length);
        var table = new TextTable();
        table.ReadLines(bytes);
        table._delimiter = delimiter ?? table.FindDelimiter();
        table.JoinQuotedLines();
        string[] names = table.TakeHeader(wanted, out bool isNumbered);
        var commas = new Lazy<CommaEvidence>(table.WeighCommas);
        return new TableContent(names, table.Cells, table._rows.ConvertAll(row => row.Line), () => commas.Value)
        {
            Warning = isNumbered ? $"The table has no header, so its columns are named 1 to {names.Length}." : null,
        };
    }

    /// <summary>Excel's word on the delimiter, and the lines above the numbers of an FSL design.</summary>
    private static bool IsPreamble(ReadOnlySpan<byte> line) => line.TrimStart((byte)'"').StartsWith("sep="u8)
        || line.StartsWith("/Num"u8) || line.StartsWith("/PPheights"u8) || line.StartsWith("/Matrix"u8);

    private ReadOnlySpan<byte> Row(int row) => CollectionsMarshal.AsSpan(_text).Slice(_rows[row].Start, _rows[row].Length);

    private void ReadLines(ByteSource bytes)
    {
        using var lines = new LineReader(bytes);
        _text.Capacity = (int)bytes.Length + 1;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (!line.TrimStart(" \t,;|\f"u8).IsEmpty && !(_rows.Count == 0 && IsPreamble(line)))
            {
                Limits.RequireMemory(64L * _rows.Count);
                _rows.Add((_text.Count, line.Length, lines.Number));
                _text.AddRange(line);
                _text.Add((byte)'\n');
            }
        }

        if (_rows.Count < 2)
        {
            throw new ContentException("A table needs at least two lines. Check the path.");
        }
    }

    /// <summary>How many cells a row has, and how many up to the last that is not empty.</summary>
    private (int All, int Filled, bool QuoteIsOpen) Count(int row, byte delimiter)
    {
        var reader = new CellReader(Row(row), delimiter);
        int all = 0;
        int filled = 0;
        while (all <= Limits.TableColumns && reader.TryRead(out var cell))
        {
            all++;
            filled = cell.IsEmpty ? filled : all;
        }

        return (all, filled, reader.QuoteIsOpen);
    }

    private (int Width, int Rows) UsualWidth(byte delimiter)
    {
        (int width, int rows) = Enumerable.Range(0, _rows.Count).Where(row => !CellReader.IsComment(Row(row))).Take(SampleRows)
            .CountBy(row => Count(row, delimiter).All).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key));
        return (width, rows);
    }

    /// <summary>The delimiter that splits the most rows alike; spaces only if no other splits half of them.</summary>
    private byte FindDelimiter()
    {
        int sample = Math.Min(_rows.Count, SampleRows);
        (byte Delimiter, int Rows) best = ((byte)'\t', 0);
        foreach (byte delimiter in CellReader.Delimiters)
        {
            (int width, int rows) = UsualWidth(delimiter);
            bool hasHeader = Enumerable.Range(0, sample)
                .Any(row => Count(row, delimiter).All > 1 && !Row(row).ContainsAnyInRange((byte)'0', (byte)'9'))
                || Count(0, delimiter).All > 1 || rows < sample - 1;
            if (width > 1 && hasHeader && rows > best.Rows
                && (delimiter != CellReader.Spaces || (3 * best.Rows < sample && 2 * rows > sample)))
            {
                best = (delimiter, rows);
            }
        }

        return best.Delimiter;
    }

    private void JoinQuotedLines()
    {
        int count = 0;
        int row = 0;
        while (row < _rows.Count)
        {
            int last = row;
            while (Row(row).Contains((byte)'"') && !CellReader.IsComment(Row(row)) && Count(row, _delimiter).QuoteIsOpen)
            {
                last++;
                if (last == _rows.Count || last - row > MostLinesInCell)
                {
                    throw new ContentException(
                        $"Line {_rows[row].Line} opens a quote that is never closed. Close it, or remove it.");
                }

                _rows[row] = _rows[row] with { Length = _rows[last].Start + _rows[last].Length - _rows[row].Start };
            }

            _rows[count++] = _rows[row];
            row = last + 1;
        }

        _rows.RemoveRange(count, _rows.Count - count);
    }

    /// <summary>Removes the header, the titles above it and the comments, and checks that the rest are as wide.</summary>
    private string[] TakeHeader(string[] wanted, out bool isNumbered)
    {
        int[] sample = [.. Enumerable.Range(0, _rows.Count).Where(row => !CellReader.IsComment(Row(row))).Take(SampleRows)];
        int[] widths = Array.ConvertAll(sample, row => Count(row, _delimiter).Filled);
        int usual = widths.Length == 0 ? 0 : widths.Order().ElementAt(widths.Length / 2);
        int found = Array.FindIndex(widths, width => width >= usual || (width == usual - 1 && width > 1));
        if (found < 0)
        {
            throw new ContentException("It holds nothing but comments. Check the path.");
        }

        // numpy.savetxt writes its header as a comment, and a column may be called #id.
        int header = sample[found];
        bool commented = header > 0 && CellReader.IsComment(Row(header - 1)) && HasNumber(header)
            && CellReader.Split(Row(header - 1).TrimStart(" #%"u8), _delimiter).Length == Count(header, _delimiter).All;
        string[] names = commented ? CellReader.Split(Row(header - 1).TrimStart(" #%"u8), _delimiter) : Split(header);
        Limits.RequireColumns(names.Length);
        isNumbered = !commented && TableHeader.IsData(names, [.. sample[(found + 1)..].Select(Split)], wanted);
        if (isNumbered)
        {
            // A first row that lacks its last values looks like a title.
            header = sample.First(row => row == header || Split(row).Length == names.Length && HasNumber(row));
            names = [.. new Positions(names.Length)];
        }

        _rows.RemoveRange(0, commented || isNumbered ? header : header + 1);
        _rows.RemoveAll(row => IsRemark(CollectionsMarshal.AsSpan(_text).Slice(row.Start, row.Length), names.Length));
        names = LacksCorner(names.Length) ? ["", .. names] : names;
        RequireWidth(names);
        return names;
    }

    /// <summary>A comment among the rows, and not a row whose first cell starts with #.</summary>
    private bool IsRemark(ReadOnlySpan<byte> line, int width)
    {
        if (line[0] != '#')
        {
            return false;
        }

        string[] cells = CellReader.Split(line, _delimiter);
        return cells.Length != width || cells[0] is "#" or ['#', ' ', ..];
    }

    /// <summary>R leaves out the corner above its row names.</summary>
    private bool LacksCorner(int names)
    {
        IEnumerable<int> rows = Enumerable.Range(0, _rows.Count);
        return _rows.Count > 0 && Row(0)[0] == '"'
            && rows.All(row => Count(row, _delimiter).All == names + 1)
            && rows.Any(row => Count(row, _delimiter).Filled > names);
    }

    private string[] Split(int row) => CellReader.Split(Row(row), _delimiter);

    private bool HasNumber(int row) => Array.Exists(Split(row), NumberCell.IsNumber);

    private void RequireWidth(string[] names)
    {
        int named = CellReader.FilledLength(names);
        for (int row = 0; row < _rows.Count; row++)
        {
            // With spaces, a short row does not show which of its cells is missing.
            (int all, int filled, _) = Count(row, _delimiter);
            if (filled > names.Length || (all < named && all > 1 && _delimiter == CellReader.Spaces))
            {
                throw new ContentException(
                    $"Line {_rows[row].Line} has {all} cells, but the header has {names.Length}. "
                    + "Put quotes around a cell that holds the delimiter, and write NA for a missing one.");
            }
        }
    }

    private string[] Cells(int column)
    {
        string[] cells = new string[_rows.Count];
        for (int row = 0; row < cells.Length; row++)
        {
            var reader = new CellReader(Row(row), _delimiter);
            ReadOnlySpan<byte> cell = default;
            int read = 0;
            while (read <= column && reader.TryRead(out cell))
            {
                read++;
            }

            cells[row] = TextEncoding.Decode(cell);
        }

        return cells;
    }

    private CommaEvidence WeighCommas()
    {
        // Between commas, a cell can hold one only in quotes.
        byte needed = _delimiter == ',' ? (byte)'"' : (byte)',';
        if (_delimiter != ';' && !_text.Contains(needed))
        {
            return CommaEvidence.None;
        }

        int commas = 0;
        int points = 0;
        for (int row = 0; row < _rows.Count; row++)
        {
            var reader = new CellReader(Row(row), _delimiter);
            while (reader.TryRead(out var cell))
            {
                CellKind kind = cell.ContainsAny(",."u8) ? NumberCell.Parse(cell, out _) : CellKind.Text;
                commas += kind == CellKind.DecimalComma || (kind == CellKind.AmbiguousComma && _delimiter == ';') ? 1 : 0;
                points += kind == CellKind.DecimalPoint ? 1 : 0;
            }
        }

        return (commas, points) switch
        {
            _ when commas > points => CommaEvidence.Seen,
            (0, 0) when _delimiter == ';' => CommaEvidence.Semicolons,
            _ when commas > 0 || _delimiter == ';' => CommaEvidence.Contested,
            _ => CommaEvidence.None,
        };
    }
}
