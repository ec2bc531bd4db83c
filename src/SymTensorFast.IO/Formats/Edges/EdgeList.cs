namespace SymTensorFast.IO;

/// <summary>One line of an edge list. Its ends are positions in <see cref="EdgeList.Nodes"/>.</summary>
internal readonly record struct ListedEdge(int From, int To, double Weight, long Line);

/// <summary>Text with an edge a line: two nodes, by number or by name, and a weight.</summary>
internal sealed class EdgeList
{
    /// <summary>With a header and an index, a matrix of two or three regions has up to this many rows of three numbers.</summary>
    private const int MostRowsOfMatrix = 4;

    private readonly Dictionary<string, int> _positions = new(StringComparer.OrdinalIgnoreCase);
    private readonly DecimalMarks _marks = new();
    private readonly EdgeDialect _dialect;
    private long _edges;

    private EdgeList(EdgeDialect dialect)
    {
        _dialect = dialect;
        foreach (string node in new Positions(dialect.NumberedNodes))
        {
            Position(node);
        }
    }

    /// <inheritdoc cref="EdgeDialect.IsDeclared"/>
    public bool IsDeclared => _dialect.IsDeclared;

    public bool HasWeights => _dialect.Columns.Weight >= 0;

    /// <summary>As they first occur, numbers in their shortest spelling.</summary>
    public List<string> Nodes { get; } = [];

    /// <summary>By the subject column, or all under the empty name.</summary>
    public OrderedDictionary<string, List<ListedEdge>> Subjects { get; } = [];

    /// <summary>Null if the text is better read as a grid of numbers.</summary>
    public static EdgeList? TryRead(NarrowText text, string? variable)
    {
        using var lines = new LineReader(text.Bytes);
        if (EdgeDialect.Detect(lines, variable) is not { } dialect)
        {
            return null;
        }

        bool isNamedSo = text.Path.Contains(".edgelist", StringComparison.OrdinalIgnoreCase)
            || text.Path.Contains(".edges", StringComparison.OrdinalIgnoreCase);
        if (Read(lines, dialect with { IsDeclared = dialect.IsDeclared || isNamedSo }) is not { } list)
        {
            return null;
        }

        if (list.Corrected() is { } corrected)
        {
            return Read(lines, corrected);
        }

        bool isNamed = !list.Nodes.TrueForAll(NodeSet.IsNumber);
        bool fitsMatrix = list._edges == dialect.Columns.Width || (dialect.HasTitle && list._edges <= MostRowsOfMatrix);
        return list.IsDeclared || isNamed || !fitsMatrix ? list : null;
    }

    private static EdgeList? Read(LineReader lines, EdgeDialect dialect)
    {
        var list = new EdgeList(dialect);
        lines.Rewind();
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number >= dialect.FirstLine && EdgeLine.IsContent(line) && !list.TryAdd(line, lines.Number))
            {
                return list.IsDeclared || list._edges > MostRowsOfMatrix ? throw BadLine(lines.Number) : null;
            }
        }

        list._marks.Check(dialect.Delimiter);
        return list;
    }

    private static ContentException BadLine(long number) =>
        new($"It is an edge list, but line {number} is not two nodes and a weight as the others are. Correct it.");

    /// <summary>Another dialect, where the lines as a whole show that the first one misled; else null.</summary>
    private EdgeDialect? Corrected()
    {
        // Gephi gives each edge an id.
        if (Subjects.Count > 1 && Subjects.Count == _edges)
        {
            return _dialect with { Columns = _dialect.Columns with { Subject = -1 } };
        }

        // pandas calls a column without a name 0, so that its header looks like an edge between two nodes that have no other.
        if (Subjects.GetValueOrDefault("") is not [{ Weight: 0 } first, _, ..] edges || first.Line != _dialect.FirstLine)
        {
            return null;
        }

        bool isAlone = edges.Skip(1).All(edge => Math.Min(edge.From, edge.To) > first.To);
        bool isHeader = isAlone && _dialect.NumberedNodes == 0 && !NodeSet.IsNumber(Nodes[0]);
        return isHeader ? _dialect with { FirstLine = first.Line + 1, IsDeclared = true } : null;
    }

    private bool TryAdd(ReadOnlySpan<byte> line, long number)
    {
        EdgeColumns columns = _dialect.Columns;
        string[] cells = EdgeLine.Split(line, _dialect.Delimiter);
        bool fits = IsDeclared ? cells.Length > Math.Max(columns.From, columns.To) : EdgeLine.IsEdge(cells);
        bool lacksWeight = cells.Length <= columns.Weight && _dialect.Delimiter == CellReader.Spaces;
        if (!fits || cells.Length > columns.Width || lacksWeight)
        {
            return false;
        }

        double weight = 1;
        if (columns.Weight >= 0)
        {
            string cell = cells.ElementAtOrDefault(columns.Weight) ?? "";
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

        if (cells[columns.From].Length == 0 || cells[columns.To].Length == 0)
        {
            return false;
        }

        string subject = cells.ElementAtOrDefault(columns.Subject) ?? "";
        if (!Subjects.TryGetValue(subject, out List<ListedEdge>? edges))
        {
            edges = [];
            Subjects.Add(subject, edges);
        }

        Limits.RequireMemory(++_edges * 48);
        edges.Add(new ListedEdge(Position(cells[columns.From]), Position(cells[columns.To]), weight, number));
        return true;
    }

    private int Position(string cell)
    {
        if (_positions.TryGetValue(cell, out int position))
        {
            return position;
        }

        string node = EdgeLine.NodeNumber(cell) ?? cell;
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
