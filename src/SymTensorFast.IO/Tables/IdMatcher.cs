namespace SymTensorFast.IO;

/// <summary>Finds the row whose id is among the tokens of each subject's path.</summary>
internal sealed class IdMatcher
{
    private readonly TableColumn _ids;
    private readonly Dictionary<string, int> _rows = [];

    /// <summary>For a row, another with the same id.</summary>
    private readonly Dictionary<int, int> _twins = [];
    private readonly int _longest;

    public IdMatcher(TableColumn ids)
    {
        _ids = ids;
        for (int row = 0; row < ids.Cells.Length; row++)
        {
            // pandas writes whole numbers as 50003.0 once one of them is missing.
            string id = ids.Cells[row];
            var tokens = new IdTokens(
                id is [_, .., '.' or ',', '0'] && !id.AsSpan(..^2).ContainsAnyExceptInRange('0', '9') ? id[..^2] : id);
            if (tokens.Count == 0)
            {
                continue;
            }

            _longest = Math.Max(_longest, tokens.Count);
            string key = tokens.Key(tokens.AnnouncesId(0) ? 1 : 0, tokens.Count - 1).ToString();
            if (!_rows.TryAdd(key, row))
            {
                _twins.TryAdd(_rows[key], row);
            }
        }
    }

    /// <summary>The row of each subject, or -1.</summary>
    public int[] Match(IReadOnlyList<string> subjects, string source, Func<int, bool> skip)
    {
        var found = new List<Candidate>[subjects.Count];
        int[] files = new int[_ids.Cells.Length];
        int count = 0;
        for (int subject = 0; subject < found.Length; subject++)
        {
            bool skipped = skip(subject);
            found[subject] = skipped ? [] : Candidates(new IdTokens(subjects[subject]));
            count += skipped ? 0 : 1;
            for (int i = 0; i < found[subject].Count; i++)
            {
                int row = found[subject][i].Row;
                files[row] += found[subject].FindIndex(candidate => candidate.Row == row) == i ? 1 : 0;
            }
        }

        DiscountSharedTokens(found, files, count);
        int[] rowOf = new int[found.Length], subjectOf = new int[files.Length];
        for (int subject = 0; subject < found.Length; subject++)
        {
            int row = rowOf[subject] = Best(found[subject], files, subjects, subject);
            if (row >= 0 && subjectOf[row] > 0)
            {
                throw Refuse.File(
                    source,
                    $"Both {subjects[subjectOf[row] - 1]} and {subjects[subject]} match the id {Wording.Quote(_ids.Cells[row])}. "
                    + $"Choose one "
                    + "file a subject with a quoted glob, such as 'folder/**/*run-1*', or give each file a row with "
                    + "a longer id.");
            }

            if (row >= 0)
            {
                subjectOf[row] = subject + 1;
            }
        }

        return rowOf;
    }

    /// <summary>
    /// A token that every path has, such as an atlas's size, is nobody's id, unless the paths have nothing else.
    /// </summary>
    private static void DiscountSharedTokens(List<Candidate>[] found, int[] files, int count)
    {
        if (count < 2 || !files.Contains(count) || !files.Any(matches => matches > 0 && matches < count))
        {
            return;
        }

        foreach (List<Candidate> candidates in found)
        {
            foreach (int row in candidates.Select(candidate => candidate.Row)
                .Where(row => files[row] == count).Distinct().ToArray())
            {
                candidates.Remove(candidates.Where(candidate => candidate.Row == row).MinBy(candidate => candidate.Rank));
            }
        }
    }

    private List<Candidate> Candidates(IdTokens path)
    {
        var rows = _rows.GetAlternateLookup<ReadOnlySpan<char>>();
        var candidates = new List<Candidate>(1);
        bool announced = false;
        for (int run = 0; run < path.Count; run++)
        {
            announced |= path.AnnouncesId(run) && char.IsAsciiDigit(path.Key(run + 1, run + 1)[0]);
        }

        for (int first = 0; first < path.Count; first++)
        {
            // Within a word, an id may only follow letters: the 44 of sub044, but not the D of 1D.
            bool atLabel = first > 0 && path.AnnouncesId(first - 1), starts = path.StartsWord(first) || atLabel;
            bool covers = atLabel || !announced;
            for (int last = first; last < Math.Min(path.Count, first + _longest)
                && (starts || char.IsAsciiDigit(path.Key(first, first)[0])); last++)
            {
                // Where the path announces its subject, the 2 of ses-2 is nobody's id.
                covers |= last > first && path.AnnouncesId(last - 1);
                if (path.EndsWord(last) && rows.TryGetValue(path.Key(first, last), out int row)
                    && (covers || !IsNumber(path.Key(first, last))))
                {
                    candidates.Add(new Candidate(row, (starts ? 1 << 16 : 0) + path.Key(first, last).Length));
                }
            }
        }

        return candidates;
    }

    private static bool IsNumber(ReadOnlySpan<char> key) => !key.ContainsAnyExceptInRange('0', '9');

    /// <summary>The longest id; of two as long, the one that fewer paths have.</summary>
    private int Best(List<Candidate> candidates, int[] files, IReadOnlyList<string> subjects, int subject)
    {
        if (candidates.Count == 0)
        {
            return -1;
        }

        Candidate best = candidates.Count == 1
            ? candidates[0]
            : candidates.MaxBy(candidate => (candidate.Rank, -files[candidate.Row]));
        int rival = candidates.FindIndex(
            other => other.Row != best.Row && other.Rank == best.Rank && files[other.Row] == files[best.Row]);
        if ((rival >= 0 ? candidates[rival].Row : _twins.GetValueOrDefault(best.Row, -1)) is >= 0 and int second)
        {
            throw _ids.Refusal(
                $"has two rows that match {subjects[subject]}: "
                + $"{Wording.Quote(_ids.Cells[best.Row])} in {_ids.Place(best.Row)} and "
                + $"{Wording.Quote(_ids.Cells[second])} in {_ids.Place(second)}. "
                + $"Keep one row a file, choose a column of longer ids with "
                + "--id, or leave the file out with a glob.",
                InputProblem.InvalidFile);
        }

        return best.Row;
    }

    private readonly record struct Candidate(int Row, int Rank);
}
