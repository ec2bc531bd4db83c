namespace SymTensorFast.Evaluation;

/// <summary>The groups and strata of a procedure, for some of its subjects.</summary>
internal static class Labels
{
    /// <summary>The members of each group, in order of appearance. Without groups, each subject is one.</summary>
    public static int[][] Members(IReadOnlyList<int>? groups, int subjects)
    {
        RequireOneEach(groups, subjects, "groups");
        return [.. Enumerable.Range(0, subjects).GroupBy(i => groups?[i] ?? i).Select(group => group.ToArray())];
    }

    public static void RequireOneEach(IReadOnlyList<int>? labels, int subjects, string name)
    {
        if (labels is not null && labels.Count != subjects)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"The {name} have {labels.Count} labels for {subjects} subjects. Give one a subject.");
        }
    }

    /// <summary>The same procedure on some subjects, with no more folds than they have groups.</summary>
    public static CrossValidationOptions Within(CrossValidationOptions options, int[] subjects)
    {
        int[]? groups = Select(options.Groups, subjects);
        int units = groups?.Distinct().Count() ?? subjects.Length;
        return units >= 2
            ? options with { Groups = groups, Strata = Select(options.Strata, subjects), Folds = Math.Min(options.Folds, units) }
            : throw new InputException(
                InputProblem.InvalidFolds,
                $"It holds one group, and tuning needs two. Use more folds, or at least three groups.");
    }

    /// <summary>
    /// Strata that are classes or bins of the response move with it, by rank. Any others stay with their subjects.
    /// </summary>
    public static IReadOnlyList<int>? Follow(IReadOnlyList<int>? strata, double[] response, double[] permuted)
    {
        if (strata is null)
        {
            return null;
        }

        int[] ranked = [.. ByRank(response).Select(subject => strata[subject])];
        int runs = 1 + ranked.Skip(1).Where((stratum, previous) => stratum != ranked[previous]).Count();
        if (runs > ranked.Distinct().Count() || response.Zip(strata).Distinct().Count() > response.Distinct().Count())
        {
            return strata;
        }

        Array.Sort([.. ByRank(permuted)], ranked);
        return ranked;

        static IEnumerable<int> ByRank(double[] values) => Enumerable.Range(0, values.Length).OrderBy(subject => values[subject]);
    }

    public static int[]? Select(IReadOnlyList<int>? labels, int[] subjects) =>
        labels is null ? null : Array.ConvertAll(subjects, subject => labels[subject]);
}
