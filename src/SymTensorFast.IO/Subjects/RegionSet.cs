using System.Globalization;

namespace SymTensorFast.IO;

/// <summary>The regions of a result.</summary>
/// <param name="Count">How many.</param>
/// <param name="Labels">What the files call them, by which they are matched.</param>
/// <param name="Names">What a list of regions calls them.</param>
/// <param name="Coordinates">x, y and z of each, if the list has them.</param>
internal sealed record RegionSet(int Count, string[]? Labels = null, string[]? Names = null, double[][]? Coordinates = null)
{
    /// <summary>What was assumed in matching a list of regions to the data.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Each region's canonical network, or an empty text, if the list has a column of them.</summary>
    public string[]? Networks { get; init; }

    public IReadOnlyList<string> DisplayNames => Names ?? Labels ?? (IReadOnlyList<string>)new Positions(Count);

    /// <summary>Labels that differ even in a file that repeats one, as atlases do for left and right.</summary>
    public static string[] Distinct(string[] labels)
    {
        var seen = new Dictionary<string, int>(labels.Length, StringComparer.OrdinalIgnoreCase);
        string[] distinct = new string[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            distinct[i] = labels[i];
            while (!seen.TryAdd(distinct[i], 1))
            {
                distinct[i] = $"{labels[i]} ({++seen[labels[i]]})";
            }
        }

        return distinct;
    }

    /// <summary>For labels such as V1, V2, V3 or 0, 1, 2, the text before the number in lower case; else null.</summary>
    public static string? CounterPrefix(string[] labels)
    {
        string prefix = labels[0].TrimEnd("0123456789".ToCharArray());
        int? NumberAt(int i) => labels[i].StartsWith(prefix, StringComparison.Ordinal)
            && int.TryParse(labels[i].AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                ? number
                : null;
        if (NumberAt(0) is not (<= 1 and int first))
        {
            return null;
        }

        for (int i = 1; i < labels.Length; i++)
        {
            if (NumberAt(i) != first + i)
            {
                return null;
            }
        }

        return prefix.TrimEnd('_', '-', ' ', '.').ToLowerInvariant();
    }

    /// <summary>Whether the labels are what pandas, R or MATLAB write for columns that have no names.</summary>
    public static bool AreDefault(string[] labels) => CounterPrefix(labels) is "" or "v" or "x" or "var" or "col" or "column";
}
