using System.Globalization;

namespace SymTensorFast.IO;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Shape(IEnumerable<int> lengths) => string.Join(" x ", lengths);

    /// <summary>What the spellings of one name share: its letters and digits, in lower case.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Text from a file, short and without control characters, which a terminal would obey.</summary>
    public static string Quote(string text) => QuoteUpTo(text, 60);

    public static string QuoteUpTo(string text, int longest)
    {
        string shown = string.Concat(text.Take(longest).Select(letter => char.IsControl(letter) ? '?' : letter));
        return text.Length > longest ? $"'{shown}...'" : $"'{shown}'";
    }

    public static string List(IEnumerable<string> items, int most = 5)
    {
        string[] all = [.. items];
        return List(all.Take(most), all.Length, most);
    }

    public static string List(IEnumerable<string> first, int total, int most) =>
        string.Join(", ", first) + (total > most ? $" and {total - most} more" : "");
}
