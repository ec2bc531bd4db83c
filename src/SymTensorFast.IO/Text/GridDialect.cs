namespace SymTensorFast.IO;

/// <summary>How a text file lays out its numbers, as told from its first lines.</summary>
/// <param name="Delimiter">Between cells.</param>
/// <param name="Labels">How many cells of text start each row.</param>
/// <param name="FirstLine">The number of the first line of data.</param>
/// <param name="Header">The cells of the line above the data, which may be names or a mere title.</param>
/// <param name="HeaderIsComment">Whether that line is a comment, and so more likely prose.</param>
internal sealed record GridDialect(byte Delimiter, int Labels, long FirstLine, string[]? Header, bool HeaderIsComment)
{
    private const int SampleRows = 7;
    private const int SampleBytes = 1 << 20;
    private const int MostLeadingLines = 10_000;

    /// <summary>Enough to tell names from numbers, however long a line is.</summary>
    private const int SampleCells = 12;

    private const int MostLabels = 3;

    /// <summary>The filled cells of the widest of the first rows, counted up to a dozen.</summary>
    public int Width { get; private init; }

    /// <summary>Null if no line near the top is a row of numbers.</summary>
    public static GridDialect? Detect(LineReader lines)
    {
        var sample = new List<Line>();
        var rows = new List<Row>();
        long bytes = 0;
        while (rows.Count < SampleRows && sample.Count < MostLeadingLines && lines.TryRead(out var text))
        {
            if (CellReader.IsBlank(text))
            {
                continue;
            }

            sample.Add(new Line(text.ToArray(), lines.Number));
            if (!CellReader.IsComment(text) && BestReading(text) is { Numbers: > 0 } row)
            {
                rows.Add(row);
            }

            bytes += text.Length;
            if (bytes > (rows.Count >= 3 ? SampleBytes : Limits.LineBytes))
            {
                break;
            }
        }

        // A subject whose processing failed has nothing but NaN.
        rows = rows.Count > 0 ? rows : [.. sample.Select(line => BestReading(line.Text, needsNumber: false)).OfType<Row>()];
        if (rows.Count == 0)
        {
            return null;
        }

        // The widest row has the delimiter, and the middle one the labels: a title or a slip then decides neither.
        Row widest = rows[0];
        foreach (Row row in rows)
        {
            widest = row.Cells >= widest.Cells ? row : widest;
        }

        int labels = 0;
        while (2 * CountWithMoreLabels(rows, widest.Delimiter, labels) > CountWithMoreLabels(rows, widest.Delimiter, -1))
        {
            labels++;
        }

        int width = rows.Max(row => row.Labels + row.Filled);
        return FindBody(sample, widest, labels) is { } dialect ? dialect with { Width = width } : null;
    }

    private static int CountWithMoreLabels(List<Row> rows, byte delimiter, int labels)
    {
        int count = 0;
        foreach (Row row in rows)
        {
            count += row.Delimiter == delimiter && row.Labels > labels ? 1 : 0;
        }

        return count;
    }

    private static GridDialect? FindBody(List<Line> sample, Row widest, int labels)
    {
        string[]? header = null;
        bool headerIsComment = false;
        long first = 0;
        foreach (Line line in sample)
        {
            bool isComment = CellReader.IsComment(line.Text);
            Row? row = isComment ? null : Read(line.Text, widest.Delimiter);
            if (row is not null && row.Labels <= labels
                && !IsTitle(row, widest, afterHeader: header is not null && !headerIsComment))
            {
                // A row without a number is data if no title or header follows it.
                first = first == 0 ? line.Number : first;
                if (row.Numbers > 0 || (widest.Numbers == 0 && row.Filled > 0))
                {
                    return new GridDialect(widest.Delimiter, labels, first, header, headerIsComment);
                }

                continue;
            }

            ReadOnlySpan<byte> text = isComment && line.Text[0] != '"' ? line.Text.AsSpan().TrimStart(" #%/"u8) : line.Text;
            string[] cells = CellReader.Split(text, widest.Delimiter);
            if (!isComment && IsSpoiltRow(cells, labels))
            {
                return new GridDialect(widest.Delimiter, labels, first == 0 ? line.Number : first, header, headerIsComment);
            }

            first = isComment ? first : 0;

            // A second row of as many cells, and no more different ones, gives units or groups.
            bool isUnits = header?.Length == cells.Length && !headerIsComment && widest.Delimiter != CellReader.Spaces
                && cells.Distinct().Count() <= header.Distinct().Count();
            bool outranksHeader = !isComment || header is null || headerIsComment;
            if (!isUnits && outranksHeader && cells.Count(cell => cell.Length > 0) > 1)
            {
                // AFNI marks every name, so its header is no prose.
                bool marked = isComment && Array.TrueForAll(cells[1..], cell => cell is "" or ['#', ..]);
                header = marked ? Array.ConvertAll(cells, cell => cell.TrimStart('#')) : cells;
                headerIsComment = isComment && !marked;
            }
        }

        return null;
    }

    /// <summary>"Subject 12", or a title that a spreadsheet padded with delimiters.</summary>
    private static bool IsTitle(Row row, Row widest, bool afterHeader) =>
        row.Labels > 0 && !afterHeader && (row.Filled == 0 || (row.Cells < widest.Cells && row.Delimiter == CellReader.Spaces));

    /// <summary>Measurements with a slip among them, which must be refused and not taken for names.</summary>
    private static bool IsSpoiltRow(string[] cells, int labels)
    {
        int numbers = 0;
        int fractions = 0;
        int filled = 0;
        for (int i = labels; i < cells.Length; i++)
        {
            CellKind kind = NumberCell.Parse(cells[i], out _);
            numbers += kind.IsNumber() ? 1 : 0;
            fractions += kind > CellKind.Whole ? 1 : 0;
            filled += kind == CellKind.Empty ? 0 : 1;
        }

        return fractions > 0 && 2 * numbers > filled;
    }

    private static Row? BestReading(ReadOnlySpan<byte> line, bool needsNumber = true)
    {
        Row? best = null;
        foreach (byte delimiter in CellReader.Delimiters)
        {
            if ((delimiter == CellReader.Spaces || line.Contains(delimiter)) && Read(line, delimiter) is { } row
                && (needsNumber ? row.Numbers > 0 : row.Filled > 1))
            {
                best = best is null || row.Labels < best.Labels ? row : best;
                if (best.Labels == 0)
                {
                    break;
                }
            }
        }

        return best;
    }

    /// <summary>Null if text follows a number.</summary>
    private static Row? Read(ReadOnlySpan<byte> line, byte delimiter)
    {
        int labels = 0;
        int numbers = 0;
        int filled = 0;
        int cells = 0;
        for (var reader = new CellReader(line, delimiter); cells < SampleCells && reader.TryRead(out var cell); cells++)
        {
            CellKind kind = NumberCell.Parse(cell, out _);
            if (kind == CellKind.Text)
            {
                // An index may stand before the names, but a measurement may not.
                int mostIndices = !cell.ContainsAny(",;"u8) && IsIndexed(line, delimiter) ? 1 : 0;
                if (cells >= MostLabels || numbers > mostIndices)
                {
                    return null;
                }

                labels = cells + 1;
                numbers = 0;
                filled = 0;
            }
            else
            {
                numbers += kind.IsNumber() ? 1 : 0;
                filled += kind == CellKind.Empty ? 0 : 1;
            }
        }

        return new Row(delimiter, labels, numbers, filled, cells);
    }

    private static bool IsIndexed(ReadOnlySpan<byte> line, byte delimiter) =>
        new CellReader(line, delimiter).TryRead(out var first) && NumberCell.Parse(first, out _) == CellKind.Whole;

    private sealed record Line(byte[] Text, long Number);

    private sealed record Row(byte Delimiter, int Labels, int Numbers, int Filled, int Cells);
}
