using SymTensorFast.Data;

namespace SymTensorFast.Selection;

/// <summary>Splits subjects into folds. It sees labels only, and a seed gives the same folds in every release.</summary>
internal static class FoldAssignment
{
    /// <summary>The fold of each subject.</summary>
    /// <param name="subjects">How many there are.</param>
    /// <param name="folds">How many to make.</param>
    /// <param name="strata">Labels to spread evenly, or null.</param>
    /// <param name="groups">Labels to keep together, or null.</param>
    /// <param name="random">Shuffles the subjects or groups.</param>
    public static int[] Assign(int subjects, int folds, int[]? strata, int[]? groups, SeededRandom random)
    {
        int units = groups?.Distinct().Count() ?? subjects;
        if (folds < 2 || folds > units)
        {
            throw new InputException(
                InputProblem.InvalidFolds,
                $"{units} {(groups is null ? "subjects" : "groups")} cannot be split into {folds} folds. "
                + $"Give from 2 folds to as many as there are {(groups is null ? "subjects" : "groups")}.");
        }

        int[] order = [.. Enumerable.Range(0, subjects)];
        random.Shuffle<int>(order);
        return groups is null ? Deal(order, folds, strata) : Balance(order, folds, strata ?? new int[subjects], groups, random);
    }

    /// <summary>
    /// Deals stratum after stratum round the folds, so that both strata and folds differ by one subject at most.
    /// </summary>
    private static int[] Deal(int[] order, int folds, int[]? strata)
    {
        int[] assigned = new int[order.Length];
        int dealt = 0;
        foreach (int subject in strata is null ? order : order.GroupBy(subject => strata[subject]).SelectMany(stratum => stratum))
        {
            assigned[subject] = dealt++ % folds;
        }

        return assigned;
    }

    /// <summary>Gives each group, large ones first, to the fold that has the least of its strata so far.</summary>
    private static int[] Balance(int[] order, int folds, int[] strata, int[] groups, SeededRandom random)
    {
        int[] assigned = new int[order.Length], sizes = new int[folds];
        Dictionary<int, int> totals = strata.CountBy(stratum => stratum).ToDictionary();
        Dictionary<(int Stratum, int Fold), int> counts = [];

        // Sizes are blurred, or groups that all differ in size, as sites do, would fall the same way in every repeat.
        int[][] members = [.. order.GroupBy(subject => groups[subject]).Select(group => group.ToArray())];
        double[] keys = [.. members.Select(group => -group.Length * (1 + random.NextDouble()))];
        int placed = 0;
        foreach (int[] group in Enumerable.Range(0, members.Length).OrderBy(index => keys[index]).Select(index => members[index]))
        {
            int fold = placed < folds ? placed++ : Enumerable.Range(0, folds).MinBy(candidate => (
                group.Sum(subject => (double)counts.GetValueOrDefault((strata[subject], candidate)) / totals[strata[subject]]),
                sizes[candidate]));
            foreach (int subject in group)
            {
                assigned[subject] = fold;
                sizes[fold]++;
                counts[(strata[subject], fold)] = counts.GetValueOrDefault((strata[subject], fold)) + 1;
            }
        }

        return assigned;
    }
}
