using System.Text;

namespace SymTensorFast.IO;

/// <summary>One line of an edge list. Its ends are positions in <see cref="EdgeList.Nodes"/>.</summary>
internal readonly record struct ListedEdge(int From, int To, double Weight, long Line);

/// <summary>Text with an edge a line: two nodes, by number or by name, and a weight.</summary>
internal sealed class EdgeList
{
    /// <summary>With a header and an index, a matrix of two or three regions has up to this many rows of three numbers.</summary>
    private const int MostRowsOfMatrix = 4;

    private const int MostTitles = 3;

    private readonly Dictionary<string, int> _positions = [];
    private readonly DecimalMarks _marks = new();
    private readonly byte _delimiter;
    private readonly EdgeColumns _columns;
    private long _edges;

    private EdgeList(byte delimiter, EdgeColumns columns)
    {
        _delimiter = delimiter;
        _columns = columns;
    }

    /// <summary>Whether a header or the file's name says that it is an edge list.</summary>
    public bool IsDeclared { get; private set; }

    /// <summary>As they first occur, numbers in their shortest spelling.</summary>
    public List<string> Nodes { get; } = [];

    /// <summary>By the subject column, or all under the empty name.</summary>
    public OrderedDictionary<string, List<ListedEdge>> Subjects { get; } = [];

    /// <summary>Null if the text is better read as a grid of numbers.</summary>
    public static EdgeList? TryRead(NarrowText text, string? variable)
    {
        using var lines = new LineReader(text.Bytes);
        if (Start(lines, variable, out long firstLine, out bool hasTitle) is not { } list)
        {
            return null;
        }

        list.IsDeclared |= text.Path.Contains(".edgelist", StringComparison.OrdinalIgnoreCase)
            || text.Path.Contains(".edges", StringComparison.OrdinalIgnoreCase);
        lines.Rewind();
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number >= firstLine && !IsEmpty(line) && !CellReader.IsComment(line) && !list.TryAdd(line, lines.Number))
            {
                return list.IsDeclared || list._edges > MostRowsOfMatrix ? throw BadLine(lines.Number) : null;
            }
        }

        list._marks.Check(list._delimiter);
        bool isNamed = !list.Nodes.TrueForAll(NodeSet.IsNumber);
        bool fitsMatrix = list._edges == list._columns.Width || (hasTitle && list._edges <= MostRowsOfMatrix);
        return list.IsDeclared || isNamed || !fitsMatrix ? list : null;
    }

    /// <summary>Finds the header or else the first edge, which tell the delimiter and the columns.</summary>
    private static EdgeList? Start(LineReader lines, string? variable, out long firstLine, out bool hasTitle)
    {
        int titles = 0;
        hasTitle = false;
        while (titles <= MostTitles && lines.TryRead(out ReadOnlySpan<byte> line))
        {
            firstLine = lines.Number + 1;
            if (line.StartsWith("%%MatrixMarket"u8) && line.IndexOf("coordinate"u8) >= 0)
            {
                return StartMatrixMarket(lines, line.IndexOf("pattern"u8) >= 0 ? 2 : 3, out firstLine);
            }

            bool isComment = CellReader.IsComment(line);
            foreach (byte delimiter in CellReader.Delimiters)
            {
                string[] cells = Split(isComment ? line.TrimStart(" #%"u8) : line, delimiter);
                if (cells.Length > 1 && EdgeColumns.IsHeader(cells) && (!isComment || cells.Length <= 3))
                {
                    // A header in a comment is often spaced where the lines have tabs or commas.
                    byte between = isComment ? DelimiterBelow(lines) : delimiter;
                    return new EdgeList(between, EdgeColumns.Of(cells, variable)) { IsDeclared = true };
                }

                if (!isComment && IsEdge(cells))
                {
                    firstLine = lines.Number;
                    return new EdgeList(delimiter, EdgeColumns.Plain(cells.Length));
                }
            }

            titles += isComment || IsEmpty(line) ? 0 : 1;
            hasTitle = titles > 0;
        }

        firstLine = 0;
        return null;
    }

    /// <summary>The first line after the comments holds the sizes.</summary>
    private static EdgeList? StartMatrixMarket(LineReader lines, int width, out long firstLine)
    {
        firstLine = 0;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (IsEmpty(line) || CellReader.IsComment(line))
            {
                continue;
            }

            if (Split(line, CellReader.Spaces) is not [string rows, string columns, _] || rows != columns || !NodeSet.IsNumber(rows))
            {
                throw new ContentException("It is a Matrix Market file, but not of a square matrix. Check the path.");
            }

            firstLine = lines.Number + 1;
            var list = new EdgeList(CellReader.Spaces, EdgeColumns.Plain(width)) { IsDeclared = true };
            int side = NodeSet.Number(rows);
            Limits.RequireRegions(side);
            foreach (string node in new Positions(side))
            {
                list.Position(node);
            }

            return list;
        }

        return null;
    }

    private static byte DelimiterBelow(LineReader lines)
    {
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (!IsEmpty(line) && !CellReader.IsComment(line))
            {
                return DelimiterOf(line);
            }
        }

        return CellReader.Spaces;
    }

    private static byte DelimiterOf(ReadOnlySpan<byte> line)
    {
        foreach (byte delimiter in CellReader.Delimiters)
        {
            if (IsEdge(Split(line, delimiter)))
            {
                return delimiter;
            }
        }

        return CellReader.Spaces;
    }

    private static bool IsEmpty(ReadOnlySpan<byte> line) => line.IndexOfAnyExcept(" \t,;\f"u8) < 0;

    /// <summary>Without a spreadsheet's padding, and with NetworkX's {'weight': 0.5} as that number.</summary>
    private static string[] Split(ReadOnlySpan<byte> line, byte delimiter)
    {
        int brace = line.EndsWith("}"u8) ? line.IndexOf((byte)'{') : -1;
        string[] cells = CellReader.SplitFilled(brace < 0 ? line : line[..brace], delimiter);
        return brace < 0 ? cells : [.. cells, WeightIn(Encoding.Latin1.GetString(line[brace..]))];
    }

    private static string WeightIn(string attributes)
    {
        const string Key = "'weight':";
        int start = attributes.IndexOf(Key, StringComparison.Ordinal);
        if (start < 0)
        {
            return attributes == "{}" ? "1" : attributes;
        }

        // NumPy 2 spells its numbers np.float64(0.5).
        string value = attributes[(start + Key.Length)..].Split(',', '}')[0].TrimEnd(')');
        return value[(value.IndexOf('(') + 1)..].Trim();
    }

    /// <summary>Both ends are numbers or both are names. Two names alone may be anything, so they need a header.</summary>
    private static bool IsEdge(string[] cells) => cells switch
    {
        [string from, string to] => NodeNumber(from) is not null && NodeNumber(to) is not null,
        [string from, string to, string weight] => NumberCell.Parse(weight, out _) is not (CellKind.Text or CellKind.Empty)
            && ((NodeNumber(from) is not null && NodeNumber(to) is not null) || (IsName(from) && IsName(to))),
        _ => false,
    };

    private static bool IsName(string cell) => NumberCell.Parse(cell, out _) == CellKind.Text;

    /// <summary>numpy.savetxt writes node 1 as 1.000e+00.</summary>
    private static string? NodeNumber(string cell)
    {
        bool isNumber = NumberCell.Parse(cell, out double value).IsNumber();
        return isNumber && value is >= 0 and <= NodeSet.LargestNumber && double.IsInteger(value) ? Wording.Number(value + 0) : null;
    }

    private static ContentException BadLine(long number) =>
        new($"It is an edge list, but line {number} is not two nodes and a weight as the others are. Correct it.");

    private bool TryAdd(ReadOnlySpan<byte> line, long number)
    {
        string[] cells = Split(line, _delimiter);
        bool fits = IsDeclared ? cells.Length > Math.Max(_columns.From, _columns.To) : IsEdge(cells);
        if (!fits || cells.Length > _columns.Width || (cells.Length <= _columns.Weight && _delimiter == CellReader.Spaces))
        {
            return false;
        }

        double weight = 1;
        if (_columns.Weight >= 0)
        {
            string cell = cells.ElementAtOrDefault(_columns.Weight) ?? "";
            CellKind kind = NumberCell.Parse(cell, out weight);
            if (kind == CellKind.Text)
            {
                return false;
            }

            if (_marks.IsNew(kind))
            {
                _marks.Note(kind, $"{Wording.Quote(cell)} in line {number}");
            }
        }

        if (cells[_columns.From].Length == 0 || cells[_columns.To].Length == 0)
        {
            return false;
        }

        string subject = cells.ElementAtOrDefault(_columns.Subject) ?? "";
        if (!Subjects.TryGetValue(subject, out List<ListedEdge>? edges))
        {
            edges = [];
            Subjects.Add(subject, edges);
        }

        Limits.RequireMemory(++_edges * 48);
        edges.Add(new ListedEdge(Position(cells[_columns.From]), Position(cells[_columns.To]), weight, number));
        return true;
    }

    private int Position(string cell)
    {
        if (_positions.TryGetValue(cell, out int position))
        {
            return position;
        }

        string node = NodeNumber(cell) ?? cell;
        if (!_positions.TryGetValue(node, out position))
        {
            position = Nodes.Count;
            Nodes.Add(node);
            Limits.RequireRegions(Nodes.Count);
            _positions[node] = position;
        }

        _positions[cell] = position;
        return position;
    }
}
