namespace SymTensorFast.IO;

/// <summary>How an edge list lays out its lines, as told from its header or else its first edge.</summary>
/// <param name="Delimiter">Between cells.</param>
/// <param name="Columns">Which cells are which.</param>
/// <param name="FirstLine">The number of the first line that may be an edge.</param>
internal sealed record EdgeDialect(byte Delimiter, EdgeColumns Columns, long FirstLine)
{
    private const int MostTitles = 3;

    /// <summary>Whether a header or the file's name says that it is an edge list.</summary>
    public bool IsDeclared { get; init; }

    public bool HasTitle { get; private init; }

    /// <summary>How many nodes a header says there are, numbered from 1.</summary>
    public int NumberedNodes { get; private init; }

    /// <summary>Null if no line near the top is a header of edges, or an edge.</summary>
    public static EdgeDialect? Detect(LineReader lines, string? variable)
    {
        int titles = 0;
        while (titles <= MostTitles && lines.TryRead(out ReadOnlySpan<byte> line))
        {
            long number = lines.Number;
            if (line.StartsWith("%%MatrixMarket"u8) && line.IndexOf("coordinate"u8) >= 0)
            {
                return OfMatrixMarket(lines, line.IndexOf("pattern"u8) >= 0 ? 2 : 3);
            }

            bool isComment = CellReader.IsComment(line);
            foreach (byte delimiter in CellReader.Delimiters)
            {
                string[] cells = EdgeLine.Split(isComment ? line.TrimStart(" #%"u8) : line, delimiter);
                if (cells.Length > 1 && EdgeColumns.IsHeader(cells) && (!isComment || cells.Length <= 3))
                {
                    // A header in a comment is often spaced where the lines have tabs or commas.
                    byte between = isComment ? DelimiterBelow(lines) : delimiter;
                    return new EdgeDialect(between, EdgeColumns.Of(cells, variable), number + 1) { IsDeclared = true };
                }

                if (!isComment && EdgeLine.IsEdge(cells))
                {
                    return new EdgeDialect(delimiter, EdgeColumns.Plain(cells.Length), number) { HasTitle = titles > 0 };
                }
            }

            titles += EdgeLine.IsContent(line) ? 1 : 0;
        }

        return null;
    }

    /// <summary>The first line after the comments holds the sizes.</summary>
    private static EdgeDialect? OfMatrixMarket(LineReader lines, int width)
    {
        if (!TryReadContent(lines, out ReadOnlySpan<byte> line))
        {
            return null;
        }

        string[] sizes = EdgeLine.Split(line, CellReader.Spaces);
        if (sizes is not [string rows, string columns, _] || rows != columns || !NodeSet.IsNumber(rows))
        {
            throw new ContentException("It is a Matrix Market file, but not of a square matrix. Check the path.");
        }

        Limits.RequireRegions(NodeSet.Number(rows));
        return new EdgeDialect(CellReader.Spaces, EdgeColumns.Plain(width), lines.Number + 1)
        {
            IsDeclared = true,
            NumberedNodes = NodeSet.Number(rows),
        };
    }

    private static byte DelimiterBelow(LineReader lines)
    {
        TryReadContent(lines, out ReadOnlySpan<byte> line);
        foreach (byte delimiter in CellReader.Delimiters)
        {
            if (EdgeLine.IsEdge(EdgeLine.Split(line, delimiter)))
            {
                return delimiter;
            }
        }

        return CellReader.Spaces;
    }

    private static bool TryReadContent(LineReader lines, out ReadOnlySpan<byte> line)
    {
        while (lines.TryRead(out line))
        {
            if (EdgeLine.IsContent(line))
            {
                return true;
            }
        }

        line = default;
        return false;
    }
}
