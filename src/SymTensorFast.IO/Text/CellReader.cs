using System.Text;

namespace SymTensorFast.IO;

/// <summary>Splits a line into trimmed, unquoted cells. The delimiter ' ' stands for any run of spaces and tabs.</summary>
internal ref struct CellReader(ReadOnlySpan<byte> line, byte delimiter)
{
    public const byte Spaces = (byte)' ';

    private ReadOnlySpan<byte> _rest = line;
    private bool _done;

    /// <summary>Whether the line ended inside quotes, so that the cell goes on in the next line.</summary>
    public bool QuoteIsOpen { get; private set; }

    /// <summary>The delimiters that are tried, the least likely to occur inside a cell first.</summary>
    public static ReadOnlySpan<byte> Delimiters => "\t;,| "u8;

    public static string[] Split(ReadOnlySpan<byte> line, byte delimiter)
    {
        var cells = new List<string>();
        for (var reader = new CellReader(line, delimiter); cells.Count <= Limits.TableColumns && reader.TryRead(out var cell);)
        {
            cells.Add(TextEncoding.Decode(cell));
        }

        return [.. cells];
    }

    public static bool IsBlank(ReadOnlySpan<byte> line) => line.IndexOfAnyExcept((byte)' ', (byte)'\f') < 0;

    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \""u8) is [(byte)'#' or (byte)'%', ..] or [(byte)'/', (byte)'/', ..]
        && !(line.StartsWith("#N/A"u8) || line.StartsWith("#DIV/0!"u8) || line.StartsWith("#NUM!"u8)
            || line.StartsWith("#NULL!"u8));

    public bool TryRead(out ReadOnlySpan<byte> cell)
    {
        _rest = delimiter == Spaces ? _rest.TrimStart(" \t"u8) : _rest.TrimStart((byte)' ');
        if (_done || (delimiter == Spaces && _rest.IsEmpty))
        {
            cell = default;
            return false;
        }

        // Only a quote that opens a cell and is closed right before a delimiter quotes: 5'11" is plain text.
        int closing = _rest is [(byte)'"', ..] ? ClosingQuote() : -1;
        int length = NextDelimiter(Math.Max(closing, 0));
        cell = Trim(_rest[..length]);
        if (closing > 0 && cell.Length == closing + 1)
        {
            cell = Unescape(Trim(cell[1..^1]));
        }

        _done = length == _rest.Length;
        _rest = _done ? default : _rest[(length + 1)..];
        return true;
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        cell = cell[Ascii.Trim(cell)];
        if (cell is [< 0x80, .., < 0x80] or [] or [< 0x80])
        {
            return cell;
        }

        // A no-break space, as pasted from a web page.
        cell = cell is [0xC2, 0xA0, ..] ? cell[2..] : cell;
        return cell is [.., 0xC2, 0xA0] ? cell[..^2] : cell;
    }

    private static ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> cell) => cell.Contains((byte)'"')
        ? Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(cell).Replace("\"\"", "\"", StringComparison.Ordinal))
        : cell;

    private readonly int NextDelimiter(int from)
    {
        int found = delimiter == Spaces ? _rest[from..].IndexOfAny(Spaces, (byte)'\t') : _rest[from..].IndexOf(delimiter);
        return found < 0 ? _rest.Length : from + found;
    }

    private int ClosingQuote()
    {
        for (int at = 1; _rest[at..].IndexOf((byte)'"') is >= 0 and int next; at += next + 2)
        {
            if (_rest[(at + next + 1)..] is not [(byte)'"', ..])
            {
                return at + next;
            }
        }

        QuoteIsOpen = true;
        return -1;
    }
}
