using System.Globalization;

namespace SymTensorFast.IO;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>Text from a file, short and without control characters, which a terminal would obey.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? '?' : letter))}"
        + (text.Length > 60 ? "...'" : "'");

    public static string List(IEnumerable<string> items, int most = 5)
    {
        string[] all = [.. items];
        return List(all.Take(most), all.Length, most);
    }

    public static string List(IEnumerable<string> first, int total, int most) =>
        string.Join(", ", first) + (total > most ? $" and {total - most} more" : "");
}
