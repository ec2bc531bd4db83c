using System.Text;

namespace SymTensorFast.IO;

/// <summary>An id or a path as its runs of letters and of digits, without case, punctuation and leading zeros.</summary>
internal sealed class IdTokens
{
    private readonly List<Run> _runs = [];
    private readonly string _name;
    private readonly string _keys;

    public IdTokens(string name)
    {
        _name = Ascii.IsValid(name) ? name : TextEncoding.Compose(name);
        var keys = new StringBuilder(name.Length + 4);
        int start = 0;
        while (start < _name.Length)
        {
            int end = EndOfRun(start);
            if (end > start)
            {
                ReadOnlySpan<char> key = WithoutLeadingZeros(_name.AsSpan(start..end));
                _runs.Add(new Run(start, end, keys.Length, keys.Length + key.Length));
                keys.Append(key).Append(' ');
            }

            start = Math.Max(end, start + 1);
        }

        _keys = keys.ToString().ToUpperInvariant();
    }

    public int Count => _runs.Count;

    /// <summary>The tokens of a table's cell. pandas writes whole numbers as 50003.0 once one of them is missing.</summary>
    public static IdTokens OfCell(string cell)
    {
        bool isPadded = cell is [_, .., '.' or ',', '0'] && !cell.AsSpan(..^2).ContainsAnyExceptInRange('0', '9');
        return new IdTokens(isPadded ? cell[..^2] : cell);
    }

    /// <summary>The runs from <paramref name="first"/> to <paramref name="last"/>, with a space between each two.</summary>
    public ReadOnlySpan<char> Key(int first, int last) => _keys.AsSpan(_runs[first].KeyStart.._runs[last].KeyEnd);

    public ReadOnlySpan<char> Key(int run) => Key(run, run);

    /// <summary>Those runs as a BIDS label would have them: with their zeros, and nothing between them.</summary>
    public string Squashed(int first, int last)
    {
        var text = new StringBuilder();
        for (int run = first; run <= last; run++)
        {
            text.Append(_name.AsSpan(_runs[run].Start.._runs[run].End));
        }

        return text.ToString().ToUpperInvariant();
    }

    public bool IsNumber(int run) => char.IsAsciiDigit(_name[_runs[run].Start]);

    public bool EndsWord(int run) => run + 1 == Count || _runs[run + 1].Start > _runs[run].End;

    public bool StartsWord(int run) => run == 0 || EndsWord(run - 1);

    /// <summary>Whether this run is a word such as BIDS's "sub", which announces the id.</summary>
    public bool AnnouncesId(int run) => Precedes(run) && Key(run) is "SUB" or "SUBJ" or "SUBJECT";

    /// <summary>Whether this run is a word such as "ses", which announces one of a person's visits.</summary>
    public bool AnnouncesVisit(int run) => Precedes(run) && Key(run) is "SES" or "SESS" or "SESSION" or "VISIT";

    /// <summary>Whether this run announces a visit, or a scan within one.</summary>
    public bool AnnouncesScan(int run) => AnnouncesVisit(run) || (Precedes(run) && Key(run) is "RUN" or "ECHO");

    /// <summary>Whether this run begins the label of BIDS's sub-LABEL.</summary>
    public bool StartsLabel(int run) =>
        Precedes(run - 1) && Key(run - 1) is "SUB" && _name.AsSpan(_runs[run - 1].End.._runs[run].Start) is "-";

    private static ReadOnlySpan<char> WithoutLeadingZeros(ReadOnlySpan<char> run)
    {
        ReadOnlySpan<char> trimmed = run.TrimStart('0');
        return trimmed.IsEmpty ? "0" : trimmed;
    }

    private bool Precedes(int run) => run >= 0 && run + 1 < Count && StartsWord(run);

    private int EndOfRun(int start)
    {
        bool digits = char.IsAsciiDigit(_name[start]);
        int end = start;
        while (end < _name.Length && char.IsLetterOrDigit(_name[end]) && char.IsAsciiDigit(_name[end]) == digits)
        {
            end++;
        }

        return end;
    }

    private readonly record struct Run(int Start, int End, int KeyStart, int KeyEnd);
}
