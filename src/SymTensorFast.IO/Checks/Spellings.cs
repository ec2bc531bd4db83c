using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>Finds levels of a text column that look like one level, spelt in two ways.</summary>
internal static partial class Spellings
{
    /// <summary>More levels than this are names, of which some are bound to be alike.</summary>
    private const int MostLevels = 60;

    private static readonly string[][] Synonyms =
    [
        ["M", "MALE", "MAN", "MEN", "BOY"],
        ["F", "FEMALE", "WOMAN", "WOMEN", "GIRL"],
        ["YES", "TRUE"],
        ["NO", "FALSE"],
        ["CONTROL", "CONTROLS", "CTRL", "CTL", "HC", "HEALTHY", "HEALTHYCONTROL"],
    ];

    public static IEnumerable<string> Warnings(TableColumn column, int[] rows)
    {
        Level[] levels =
        [
            .. column.Spellings(rows)
                .GroupBy(cell => column.KeyOf(cell.Key))
                .Take(MostLevels + 1)
                .Select(same => new Level(same.First().Key, same.Key, same.Sum(cell => cell.Value))),
        ];
        if (levels.Length > MostLevels)
        {
            yield break;
        }

        var alike = new Partition(levels.Length);
        for (int one = 0; one < levels.Length; one++)
        {
            for (int other = 0; other < levels.Length; other++)
            {
                if (one != other && Repeats(levels[one], levels[other], levels))
                {
                    alike.Merge(one, other);
                }
            }
        }

        if (!alike.IsDiscrete)
        {
            IEnumerable<string> sets = alike.Labels().Zip(levels).GroupBy(level => level.First, level => level.Second)
                .Where(set => set.Count() > 1)
                .Select(set => string.Join(" and ", set.Select(level => $"{Wording.Quote(level.Cell)} ({level.Subjects})")));
            yield return $"Column {Wording.Quote(column.Name)} has levels that look like one, spelt twice: "
                + $"{string.Join("; ", sets)}. They were kept apart. Spell each level one way.";
        }
    }

    private static bool Repeats(Level one, Level other, Level[] all) =>
        one.Letters == other.Letters
        || Array.Exists(Synonyms, words => words.Contains(one.Letters) && words.Contains(other.Letters))
        || (IsInitial(one, other) && all.Count(level => IsInitial(one, level)) == 1)
        || (IsWord(one, 4) && other.Key == one.Key + "S")
        || IsSlip(one, other);

    private static bool IsWord(Level level, int shortest) => level.Key.Length >= shortest && level.Key.All(char.IsLetter);

    /// <summary>L and left, but not the blood groups A and AB, nor the stages I and III.</summary>
    private static bool IsInitial(Level letter, Level word) =>
        letter.Key is [char initial] && word.Key[0] == initial
        && (word.Key is "NO" || (IsWord(word, 3) && word.Key.AsSpan().ContainsAnyExcept("IVX")));

    /// <summary>A rare word, one key away from a common one. At either end the difference is meant: typical, atypical.</summary>
    private static bool IsSlip(Level rare, Level common)
    {
        if (!IsWord(rare, 4) || !IsWord(common, 5) || 5 * rare.Subjects > common.Subjects)
        {
            return false;
        }

        ReadOnlySpan<char> one = rare.Key;
        ReadOnlySpan<char> other = common.Key;
        int start = one.CommonPrefixLength(other);
        int end = 0;
        while (start + end < Math.Min(one.Length, other.Length) && one[^(end + 1)] == other[^(end + 1)])
        {
            end++;
        }

        one = one[start..^end];
        other = other[start..^end];
        bool isSwap = one is [char first, char second] && other.SequenceEqual([second, first]);
        return start > 0 && (isSwap || (end > 0 && one.Length <= 1 && other.Length <= 1));
    }

    // Not the sign of A-, nor the dash of 1-2.
    [GeneratedRegex(@"(?<=\p{L})[ _.-]+(?=[\p{L}\d])|(?<=\d)[ _.-]+(?=\p{L})|\.$")]
    private static partial Regex Separators();

    private sealed record Level(string Cell, string Key, int Subjects)
    {
        public string Letters { get; } = Separators().Replace(Key, "");
    }
}
