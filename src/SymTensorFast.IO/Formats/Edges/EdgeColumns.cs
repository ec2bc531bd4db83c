namespace SymTensorFast.IO;

/// <summary>Which cells of an edge list's line are which; -1 for one that it lacks.</summary>
internal sealed record EdgeColumns(int From, int To, int Weight, int Subject, int Width)
{
    /// <summary>A header with more cells than this names regions.</summary>
    public const int Widest = 12;

    private static readonly string[] Weights = ["weight", "value", "count", "strength", "connectivity", "w", "r", "z"];
    private static readonly string[] Others = ["", "index", "id", "type", "label", "unnamed0"];
    private static readonly string[] Nodes = ["", "node", "region", "roi", "parcel", "vertex", "id", "name", "index", "var"];

    private static readonly (string From, string To)[] Ends =
    [
        ("from", "to"), ("source", "target"), ("src", "dst"), ("seed", "target"), ("row", "col"), ("row", "column"),
        ("level0", "level1"),
    ];

    /// <summary>These may also be the names of a matrix's own regions.</summary>
    private static readonly (string From, string To)[] ShortEnds = [("1", "2"), ("a", "b"), ("i", "j"), ("u", "v")];

    /// <summary>Without a header: from, to, and a weight unless all are 1.</summary>
    public static EdgeColumns Plain(int width) => new(0, 1, width > 2 ? 2 : -1, -1, width);

    public static bool IsHeader(string[] cells) =>
        cells.Length <= Widest && FindEnds(Array.ConvertAll(cells, Wording.Key)) is not null;

    /// <param name="header">Cells for which <see cref="IsHeader"/> holds.</param>
    /// <param name="variable">The user's choice of weights, if any.</param>
    public static EdgeColumns Of(string[] header, string? variable)
    {
        string[] keys = Array.ConvertAll(header, Wording.Key);
        (int from, int to) = FindEnds(keys)!.Value;
        int subject = Array.FindIndex(keys, key => key != "id" && FileLabels.NamesSubjects(key));
        subject = subject >= 0 ? subject : Array.IndexOf(keys, "id");
        int[] rest = [.. Enumerable.Range(0, keys.Length).Except([from, to, subject]).Where(i => !Others.Contains(keys[i]))];
        int[] weights = variable is not null
            ? Array.FindAll(rest, i => keys[i] == Wording.Key(variable))
            : rest;
        if (weights.Length > 1 && Array.FindAll(weights, i => Weights.Contains(keys[i])) is [int usual])
        {
            weights = [usual];
        }

        if (weights.Length > 1 || (weights.Length == 0 && variable is not null))
        {
            throw new ContentException(
                $"It is an edge list with the columns {Wording.List(header.Select(Wording.Quote), 20)}. "
                + "Name the one with the weights with --variable.",
                InputProblem.InvalidOption);
        }

        return new EdgeColumns(from, to, weights.FirstOrDefault(-1), subject, header.Length);
    }

    private static (int From, int To)? FindEnds(string[] keys)
    {
        foreach (string node in Nodes)
        {
            foreach ((string from, string to) in node.Length == 0 ? [.. Ends, .. ShortEnds[2..]] : Ends.Concat(ShortEnds))
            {
                int first = Array.FindIndex(keys, key => key == node + from || key == from + node);
                int second = Array.FindIndex(keys, key => key == node + to || key == to + node);
                bool namesRegions = from.Length == 1 && (keys.Length == 2 || keys.Contains(node + (char)(to[0] + 1)));
                if (first >= 0 && second >= 0 && !namesRegions)
                {
                    return (first, second);
                }
            }
        }

        return null;
    }
}
