using System.Text;

namespace SymTensorFast.IO;

/// <summary>The cells of one line of an edge list.</summary>
internal static class EdgeLine
{
    /// <summary>Neither blank nor a comment.</summary>
    public static bool IsContent(ReadOnlySpan<byte> line) => line.ContainsAnyExcept(" \t,;\f"u8) && !CellReader.IsComment(line);

    /// <summary>Without a spreadsheet's padding, and with NetworkX's {'weight': 0.5} as that number.</summary>
    public static string[] Split(ReadOnlySpan<byte> line, byte delimiter)
    {
        int brace = line.EndsWith("}"u8) ? line.IndexOf((byte)'{') : -1;
        string[] cells = CellReader.SplitFilled(brace < 0 ? line : line[..brace], delimiter);
        return brace < 0 ? cells : [.. cells, WeightIn(Encoding.Latin1.GetString(line[brace..]))];
    }

    /// <summary>Both ends are numbers or both are names. Two names alone may be anything, so they need a header.</summary>
    public static bool IsEdge(string[] cells) => cells switch
    {
        [string from, string to] => NodeNumber(from) is not null && NodeNumber(to) is not null,
        [string from, string to, string weight] => NumberCell.Parse(weight, out _) is not (CellKind.Text or CellKind.Empty)
            && ((NodeNumber(from) is not null && NodeNumber(to) is not null) || (IsName(from) && IsName(to))),
        _ => false,
    };

    /// <summary>numpy.savetxt writes node 1 as 1.000e+00.</summary>
    public static string? NodeNumber(string cell)
    {
        bool isNumber = NumberCell.Parse(cell, out double value).IsNumber();
        bool isNode = isNumber && value is >= 0 and <= NodeSet.LargestNumber && double.IsInteger(value);
        return isNode ? Wording.Number(value + 0) : null;
    }

    private static bool IsName(string cell) => NumberCell.Parse(cell, out _) == CellKind.Text;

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
}
