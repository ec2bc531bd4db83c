namespace SymTensorFast.IO;

/// <summary>Reads the column that says whether a subject's time ended in the event, or was censored.</summary>
internal static class EventColumn
{
    private static readonly string[] EventWords = ["1", "YES", "Y", "TRUE", "T", "EVENT", "DEAD", "DIED", "DECEASED"];
    private static readonly string[] CensoredWords = ["0", "NO", "N", "FALSE", "F", "CENSORED", "ALIVE"];

    /// <param name="column">No cell of these rows is missing.</param>
    /// <param name="rows">The subjects' rows.</param>
    /// <param name="positive">The level that is the event, all others being censored; null to go by the usual words.</param>
    public static bool[] Decode(TableColumn column, int[] rows, string? positive)
    {
        bool[] events = Read(column, rows, positive);
        return events.Contains(true) ? events : throw column.Refusal(
            $"marks no event: it has only {Wording.List(column.Levels(rows).Select(Wording.Quote))}. "
            + "Name the level that is the event with --positive, or choose another --event.",
            InputProblem.ConstantResponse);
    }

    /// <summary>The same for new subjects, of whom none need have an event.</summary>
    public static bool[] Read(TableColumn column, int[] rows, string? positive)
    {
        if (positive is null)
        {
            RequireUsualWords(column, column.Levels(rows));
        }

        string[] words = positive is null ? EventWords : [TableColumn.LevelKey(TextEncoding.Compose(positive))];
        return Array.ConvertAll(rows, row => words.Contains(column.KeyOf(column.Cells[row])));
    }

    private static void RequireUsualWords(TableColumn column, string[] levels)
    {
        // Clinical trials record the opposite, in a column such as CNSR.
        string name = Wording.Key(column.Name);
        bool mayBeReversed = name.Contains("censor", StringComparison.Ordinal) || name is "cens" or "cnsr";
        bool areUsual = levels.Select(column.KeyOf).All(key => EventWords.Contains(key) || CensoredWords.Contains(key));
        if (mayBeReversed || !areUsual)
        {
            throw column.Refusal(
                $"has {Wording.List(levels.Select(Wording.Quote))}, which leaves open who had the event. "
                + "Name the level that is the event with --positive; all others then count as censored.",
                InputProblem.InvalidOption);
        }
    }
}
