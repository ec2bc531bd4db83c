using System.Text;

namespace SymTensorFast.IO;

/// <summary>An id or a path as its runs of letters and of digits, without case, punctuation and leading zeros.</summary>
internal sealed class IdTokens
{
    private readonly List<(int Start, int End, bool EndsWord)> _runs = [];
    private readonly string _text;

    public IdTokens(string name)
    {
        name = Ascii.IsValid(name) ? name : TextEncoding.Compose(name);
        var text = new StringBuilder(name.Length + 4);
        for (int at = 0, end; at < name.Length; at = Math.Max(end, at + 1))
        {
            bool digits = char.IsAsciiDigit(name[at]);
            for (end = at; end < name.Length && char.IsLetterOrDigit(name[end]) && char.IsAsciiDigit(name[end]) == digits;)
            {
                end++;
            }

            if (end > at)
            {
                ReadOnlySpan<char> run = name.AsSpan(at, end - at);
                run = digits && run.TrimStart('0') is var trimmed ? (trimmed.IsEmpty ? "0" : trimmed) : run;
                _runs.Add((text.Length, text.Length + run.Length, end == name.Length || !char.IsLetterOrDigit(name[end])));
                text.Append(run).Append(' ');
            }
        }

        _text = text.ToString().ToUpperInvariant();
    }

    public int Count => _runs.Count;

    /// <summary>The runs from <paramref name="first"/> to <paramref name="last"/>, with a space between each two.</summary>
    public ReadOnlySpan<char> Key(int first, int last) => _text.AsSpan(_runs[first].Start.._runs[last].End);

    public bool EndsWord(int run) => _runs[run].EndsWord;

    public bool StartsWord(int run) => run == 0 || _runs[run - 1].EndsWord;

    /// <summary>Whether this run is a word such as BIDS's "sub", which announces the id.</summary>
    public bool AnnouncesId(int run) => run + 1 < Count && StartsWord(run) && Key(run, run) is "SUB" or "SUBJ" or "SUBJECT";
}
