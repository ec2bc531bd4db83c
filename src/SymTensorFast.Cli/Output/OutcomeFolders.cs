using System.Text.RegularExpressions;

namespace SymTensorFast.Cli.Output;

/// <summary>Names a folder for each response. A column's name is the user's text, and must not lead out of --out.</summary>
internal static partial class OutcomeFolders
{
    private const int Longest = 60;

    /// <summary>The names differ even on a file system that ignores case.</summary>
    public static string[] For(IEnumerable<string> responses)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { OutcomeTable.FileName };
        var folders = new List<string>();
        foreach (string response in responses)
        {
            string safe = Forbidden().Replace(response[..Math.Min(response.Length, Longest)], "_");
            string folder = safe.Length == 0 || WindowsDevice().IsMatch(safe) ? $"_{safe}" : safe;
            for (int copy = 2; !taken.Add(folder); copy++)
            {
                folder = $"{safe}-{copy}";
            }

            folders.Add(folder);
        }

        return [.. folders];
    }

    [GeneratedRegex("""[\p{C}/\\:*?"<>|]|^[. ]|[. ]$""")]
    private static partial Regex Forbidden();

    [GeneratedRegex(@"^(CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])(\.|$)", RegexOptions.IgnoreCase)]
    private static partial Regex WindowsDevice();
}
