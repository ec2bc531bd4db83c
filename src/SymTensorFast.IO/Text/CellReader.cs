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

    /// <summary>Up to the last cell that is not empty, since a spreadsheet pads its rows.</summary>
    public static string[] SplitFilled(ReadOnlySpan<byte> line, byte delimiter)
    {
        string[] cells = Split(line, delimiter);
        return cells[..FilledLength(cells)];
    }

    public static int FilledLength(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public static bool IsBlank(ReadOnlySpan<byte> line) => line.IndexOfAnyExcept((byte)' ', (byte)'\f') < 0;

    public static bool IsComment(ReadOnlySpan<byte> line) => line.TrimStart(" \""u8) switch
    {
        [(byte)'#', ..] and var text => !IsSpreadsheetError(text),
        [(byte)'%', ..] or [(byte)'/', (byte)'/', ..] => true,
        _ => false,
    };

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

    private static bool IsSpreadsheetError(ReadOnlySpan<byte> text) =>
        text.StartsWith("#N/A"u8) || text.StartsWith("#DIV/0!"u8) || text.StartsWith("#NUM!"u8) || text.StartsWith("#NULL!"u8)
        || text.StartsWith("#VALUE!"u8) || text.StartsWith("#REF!"u8) || text.StartsWith("#NAME?"u8);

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
        for (int at = 1; at < _rest.Length; at++)
        {
            if (_rest[at] != '"')
            {
                continue;
            }

            if (_rest[(at + 1)..] is not [(byte)'"', ..])
            {
                return at;
            }

            // A doubled quote stands for one.
            at++;
        }

        QuoteIsOpen = true;
        return -1;
    }
}
