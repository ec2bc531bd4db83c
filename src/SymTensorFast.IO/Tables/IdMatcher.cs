namespace SymTensorFast.IO;

/// <summary>Finds the person whose id is among the tokens of each subject's path.</summary>
internal sealed class IdMatcher(TableColumn ids)
{
    private readonly IdIndex _index = new(ids.Cells);

    /// <summary>For each row, the first row with the same id.</summary>
    public IReadOnlyList<int> PersonOf => _index.PersonOf;

    /// <summary>What was assumed in matching.</summary>
    public string? Warning { get; private set; }

    /// <summary>For each subject, the first row with its id, or -1.</summary>
    public int[] Match(IReadOnlyList<string> subjects, Func<int, bool> skip)
    {
        int[] strict = Match(subjects, skip, strict: true);
        int found = CountPeople(strict, most: 2);
        if (found > 1)
        {
            return strict;
        }

        // The whole study may be named so: sub-S01 for 1, or run_01 for 1.
        int[] loose = Match(subjects, skip, strict: false);
        if (CountPeople(loose, most: 2) <= found)
        {
            return strict;
        }

        int example = Array.FindIndex(loose, person => person >= 0);
        if (BidsPath.Label(subjects[example]) is not null)
        {
            Warning = $"The ids of {Wording.Quote(ids.Name)} are not the files' sub- labels, so they were looked for "
                + $"within the names: {Wording.Quote(ids.Cells[loose[example]])} matches {subjects[example]}.";
        }

        return loose;
    }

    private static int CountPeople(int[] matches, int most) => matches.Where(person => person >= 0).Distinct().Take(most).Count();

    /// <summary>
    /// A token that every path has, such as an atlas's size, is nobody's id, unless the paths have nothing else.
    /// </summary>
    private static void DiscountSharedTokens(List<IdCandidate>[] found, int[] files, int count)
    {
        if (count < 2 || !files.Contains(count) || !files.Any(matches => matches > 0 && matches < count))
        {
            return;
        }

        int[] shared = [.. Enumerable.Range(0, files.Length).Where(person => files[person] == count)];
        foreach (List<IdCandidate> candidates in found.Where(candidates => candidates.Count > 0))
        {
            foreach (int person in shared)
            {
                candidates.Remove(candidates.Where(candidate => candidate.Person == person).MinBy(candidate => candidate.Rank));
            }
        }
    }

    private int[] Match(IReadOnlyList<string> subjects, Func<int, bool> skip, bool strict)
    {
        var found = new List<IdCandidate>[subjects.Count];
        int[] files = new int[ids.Cells.Length];
        int[] lastFile = new int[files.Length];
        int count = 0;
        for (int subject = 0; subject < found.Length; subject++)
        {
            if (skip(subject))
            {
                found[subject] = [];
                continue;
            }

            count++;
            found[subject] = _index.Candidates(new IdTokens(subjects[subject]), strict);
            foreach (IdCandidate candidate in found[subject])
            {
                files[candidate.Person] += lastFile[candidate.Person] == count ? 0 : 1;
                lastFile[candidate.Person] = count;
            }
        }

        DiscountSharedTokens(found, files, count);
        var usualPlace = new Lazy<int>(() => found.SelectMany(candidates => candidates).Distinct()
            .CountBy(candidate => candidate.Place).OrderByDescending(place => place.Value).Take(2).ToArray() switch
        {
            [var most, var next] when most.Value > 2 * next.Value => most.Key,
            _ => -1,
        });
        int[] people = new int[found.Length];
        for (int subject = 0; subject < found.Length; subject++)
        {
            people[subject] = found[subject] switch
            {
                [] => -1,
                [IdCandidate only] => only.Person,
                List<IdCandidate> several => Best(several, files, usualPlace.Value, subjects[subject]),
            };
        }

        return people;
    }

    /// <summary>The longest id; of two as long, the one where most ids stand, or else the one that fewer paths have.</summary>
    private int Best(List<IdCandidate> candidates, int[] files, int usualPlace, string path)
    {
        (int, bool, int) Merit(IdCandidate candidate) =>
            (candidate.Rank, candidate.Place == usualPlace, -files[candidate.Person]);

        IdCandidate best = candidates.MaxBy(Merit);
        int rival = candidates.FindIndex(other => other.Person != best.Person && Merit(other) == Merit(best));
        if (rival >= 0)
        {
            throw ids.Refusal(
                $"has two rows that match {path}: {ids.Describe(best.Person)} and {ids.Describe(candidates[rival].Person)}. "
                + "Choose a column of longer ids with --id, or leave the file out with a glob.",
                InputProblem.InvalidFile);
        }

        return best.Person;
    }
}
