namespace SymTensorFast.IO;

/// <summary>Puts the levels of an ordinal response in order.</summary>
internal static class OrderedLevels
{
    private const int Named = 10;

    /// <summary>The levels as the table spells them, from the lowest.</summary>
    /// <param name="column">The response.</param>
    /// <param name="found">Its levels, with numbers in rising order.</param>
    /// <param name="order">The user's order; empty to go by the numbers.</param>
    public static string[] Of(TableColumn column, string[] found, IReadOnlyList<string> order)
    {
        if (order.Count == 0)
        {
            return Array.TrueForAll(found, level => NumberCell.Parse(level, out _).IsNumber())
                ? found
                : throw column.Refusal(
                    $"has the levels {List(found)}, whose order is not known. List them from the lowest with --levels.",
                    InputProblem.InvalidOption);
        }

        string[] keys = [.. order.Select(level => TableColumn.LevelKey(TextEncoding.Compose(level)))];
        if (keys.Distinct().Count() < keys.Length)
        {
            throw Refuse.Option($"--levels has a level twice among {List(order)}. List each once.");
        }

        if (Array.FindAll(found, level => !keys.Contains(column.KeyOf(level))) is [_, ..] unlisted)
        {
            throw column.Refusal(
                $"has {List(unlisted)}, which --levels does not list. Add it there, correct the cells, or pass it to --missing.",
                InputProblem.InvalidOption);
        }

        Dictionary<string, string> spellings = found.ToDictionary(column.KeyOf);
        string[] absent = [.. order.Where((_, place) => !spellings.ContainsKey(keys[place]))];
        return absent is []
            ? Array.ConvertAll(keys, key => spellings[key])
            : throw column.Refusal(
                $"has no subject at {List(absent)}, and a level needs some. Leave it out of --levels.",
                InputProblem.InvalidOption);
    }

    private static string List(IEnumerable<string> levels) => Wording.List(levels.Select(Wording.Quote), Named);
}
