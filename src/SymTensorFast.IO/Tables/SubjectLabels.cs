namespace SymTensorFast.IO;

/// <summary>What decides the folds of a cohort's subjects, and the levels that they are scored by.</summary>
/// <param name="Strata">Spread evenly over the folds.</param>
/// <param name="Groups">Kept within a fold: the user's groups, joined wherever they would split a person.</param>
/// <param name="Folds">The user's own.</param>
/// <param name="By">Scored apart.</param>
internal sealed record SubjectLabels(
    IReadOnlyList<int>? Strata, IReadOnlyList<int>? Groups, ColumnLevels? Folds, ColumnLevels? By)
{
    /// <summary>Says that people repeat, unless the user's groups keep each together anyway.</summary>
    public string? Warning { get; private init; }

    public static SubjectLabels Of(Join join, CohortColumns columns, ReadReport read)
    {
        int[] rows = join.RowsOf(read);
        int[]? people = join.People(read.Kept);
        IReadOnlyList<int>? given = ColumnLevels.Of(columns.Groups, rows)?.Codes;
        var labels = new SubjectLabels(
            ColumnLevels.Of(columns.Strata, rows)?.Codes,
            Partition.Coarsest(given, people),
            ColumnLevels.Of(columns.Folds, rows),
            ColumnLevels.Of(columns.By, rows));
        if (columns.Folds is { } folds)
        {
            labels.RequireSoundFolds(folds, read.Ids);
        }

        return people is null ? labels : labels with { Warning = RepeatedScans(people, given, labels.Groups!, read.Ids) };
    }

    public SubjectLabels Select(int[] subjects)
    {
        int[]? Take(IReadOnlyList<int>? labels) => labels is null ? null : Array.ConvertAll(subjects, subject => labels[subject]);

        return new SubjectLabels(Take(Strata), Take(Groups), Folds?.Select(subjects), By?.Select(subjects));
    }

    private static string? RepeatedScans(
        int[] people, IReadOnlyList<int>? given, IReadOnlyList<int> groups, IReadOnlyList<string> ids)
    {
        int before = given?.Distinct().Count() ?? people.Length;
        int after = groups.Distinct().Count();
        if (after == before)
        {
            return null;
        }

        int second = Enumerable.Range(0, people.Length).First(subject => people[subject] != subject);
        string first = ids[people[second]];
        string example = first == ids[second] ? $"{first} repeats" : $"{first} and {ids[second]} are one";
        string found = $"The {people.Length} scans are of {people.Distinct().Count()} people ({example}). ";
        return given is null
            ? found + "A person's scans share a fold, as if --groups named the person."
            : found + $"A person's scans share a fold, which joins the {before} levels of --groups into {after}.";
    }

    private void RequireSoundFolds(TableColumn column, IReadOnlyList<string> ids)
    {
        IReadOnlyList<string> levels = Folds!.Levels;
        IReadOnlyList<int> codes = Folds.Codes;
        if (levels.Count < 2)
        {
            throw column.Refusal(
                $"is {Wording.Quote(levels[0])} for every subject, so it makes no folds. Choose another --fold-column.",
                InputProblem.InvalidOption);
        }

        var firstOf = new Dictionary<int, int>();
        for (int subject = 0; subject < Groups?.Count; subject++)
        {
            firstOf.TryAdd(Groups[subject], subject);
            int first = firstOf[Groups[subject]];
            if (codes[first] != codes[subject])
            {
                throw column.Refusal(
                    $"puts {ids[first]} in {Wording.Quote(levels[codes[first]])} and {ids[subject]} in "
                    + $"{Wording.Quote(levels[codes[subject]])}, but they are one person or group, who would be tested after "
                    + "being trained on. Give them one fold, or leave one out with --where.",
                    InputProblem.InvalidOption);
            }
        }
    }
}
