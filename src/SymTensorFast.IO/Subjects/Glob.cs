using System.Text;
using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>A shell pattern: * and ? within a name, ** across folders, [a-c] and {one,two}.</summary>
internal sealed class Glob
{
    private readonly Regex _whole;

    /// <summary>The names before the first **, so that folders that cannot match are not searched.</summary>
    private readonly Regex[] _leading;

    private Glob(string root, string pattern)
    {
        string[] names = pattern.Split('/', StringSplitOptions.RemoveEmptyEntries);
        Root = root;
        _whole = Compile(string.Join('/', names));
        _leading = [.. names.TakeWhile(name => !name.Contains("**", StringComparison.Ordinal)).Select(Compile)];
        Depth = _leading.Length == names.Length ? names.Length : null;
    }

    /// <summary>The folder before the first wildcard.</summary>
    public string Root { get; }

    /// <summary>How many names a match has; null for any number.</summary>
    public int? Depth { get; }

    /// <summary>Null if the path has no wildcard.</summary>
    public static Glob? Parse(string path)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        for (int start = 0; path.AsSpan(start).IndexOfAny("*?[{") is >= 0 and int found;)
        {
            // A folder may really be called "scans [old]".
            int end = path.IndexOf('/', start + found);
            if (end < 0 || !Directory.Exists(path[..end]))
            {
                int root = path.LastIndexOf('/', start + found) + 1;
                return new Glob(path[..root], path[root..]);
            }

            start = end;
        }

        return null;
    }

    /// <summary>A pattern for paths below some folder.</summary>
    public static Glob Below(string pattern) => new("", pattern);

    public bool Admits(int depth, string name) => depth >= _leading.Length || _leading[depth].IsMatch(name);

    public bool Matches(string path) => _whole.IsMatch(path);

    private static Regex Compile(string pattern)
    {
        var regex = new StringBuilder("^");
        for (int at = 0; at < pattern.Length;)
        {
            (string part, int length) = pattern.AsSpan(at) switch
            {
                ['*', '*', '/', ..] => ("(.*/)?", 3),
                ['*', '*', ..] => (".*", 2),
                ['*', ..] => ("[^/]*", 1),
                ['?', ..] => ("[^/]", 1),
                ['[', .. var rest] when rest.IndexOf(']') is > 0 and int end =>
                    ($"[{(rest[0] == '!' ? "^" : "")}{Regex.Escape(rest[..end].TrimStart('!').ToString())}]", end + 2),
                ['{', .. var rest] when rest.IndexOf('}') is > 0 and int end =>
                    ($"({string.Join('|', rest[..end].ToString().Split(',').Select(Regex.Escape))})", end + 2),
                _ => (Regex.Escape(pattern[at].ToString()), 1),
            };
            regex.Append(part);
            at += length;
        }

        try
        {
            return new Regex(regex.Append('$').ToString(), RegexOptions.Singleline | RegexOptions.CultureInvariant);
        }
        catch (RegexParseException)
        {
            throw new ContentException("The pattern has a range in brackets that cannot be read. Write it as [0-9].");
        }
    }
}
