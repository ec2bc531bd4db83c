namespace SymTensorFast.IO;

/// <summary>Tells which of a person's rows a path belongs to, by a further id column such as the visit or the run.</summary>
internal sealed class VisitMatcher
{
    private const string VisitSlot = "SES";

    private static readonly string[] VisitWords = ["SES", "VIS", "EVENT", "TIME", "WAVE", "TP"];

    private readonly Visit?[] _visits;
    private readonly IdTokens?[] _paths;

    /// <summary>Where the paths have this column's numbers. A bare 2 could be that of ses-2 or of run-2.</summary>
    private readonly string? _slot;

    /// <param name="column">The visits.</param>
    /// <param name="paths">One a subject; null for those of nobody.</param>
    /// <param name="rowsOf">The rows of a subject's person.</param>
    public VisitMatcher(TableColumn column, IdTokens?[] paths, Func<int, IEnumerable<int>> rowsOf)
    {
        Dictionary<string, Visit?> known = column.Cells.Distinct().ToDictionary(cell => cell, Visit.Of);
        _visits = Array.ConvertAll(column.Cells, cell => known[cell]);
        _paths = paths;
        if (known.Values.FirstOrDefault(visit => visit is { IsNumber: true }) is { } numbered)
        {
            _slot = ChooseSlot(numbered.Slot ?? SlotOfName(column.Name), rowsOf);
        }
    }

    /// <summary>Those of the rows whose visit the subject's path has; of followup and followup_2, the longer.</summary>
    public int[] Narrow(int subject, int[] rows)
    {
        int[] found = Array.FindAll(rows, row => _visits[row] is { } visit && Has(_paths[subject]!, visit));
        int longest = found.Select(row => _visits[row]!.Key.Length).DefaultIfEmpty().Max();
        return Array.FindAll(found, row => _visits[row]!.Key.Length == longest);
    }

    private static string SlotOfName(string name)
    {
        string upper = name.ToUpperInvariant();
        return Array.Exists(VisitWords, word => upper.StartsWith(word, StringComparison.Ordinal))
            ? VisitSlot
            : string.Concat(upper.TakeWhile(char.IsLetter));
    }

    /// <summary>Each number of a path, under the word before it and under its place from the end.</summary>
    private static IEnumerable<(string Slot, string Number)> Numbers(IdTokens path)
    {
        for (int run = 0; run < path.Count; run++)
        {
            if (!path.IsNumber(run) || path.AnnouncesId(run - 1) || !(path.EndsWord(run) || path.AnnouncesScan(run - 1)))
            {
                continue;
            }

            string number = path.Key(run).ToString();
            if (path.AnnouncesVisit(run - 1) || (!path.StartsWord(run) && path.AnnouncesVisit(run - 2)))
            {
                yield return (VisitSlot, number);
            }
            else if (run > 0 && !path.IsNumber(run - 1))
            {
                yield return (path.Key(run - 1).ToString(), number);
            }

            yield return ($"#{path.Count - run}", number);
        }
    }

    /// <summary>The slot that the column names, if the paths have it; or else the one that accounts for most rows.</summary>
    private string? ChooseSlot(string named, Func<int, IEnumerable<int>> rowsOf)
    {
        var explained = new Dictionary<string, HashSet<int>>();
        for (int subject = 0; subject < _paths.Length; subject++)
        {
            foreach ((string slot, string number) in _paths[subject] is { } path ? Numbers(path) : [])
            {
                if (slot == named)
                {
                    return named;
                }

                explained.TryAdd(slot, []);
                explained[slot].UnionWith(rowsOf(subject).Where(row => _visits[row]?.Key == number));
            }
        }

        return explained.OrderByDescending(slot => (slot.Value.Count, slot.Key == VisitSlot, slot.Key[0] != '#'))
            .Select(slot => slot.Key).FirstOrDefault();
    }

    private bool Has(IdTokens path, Visit visit)
    {
        if (visit.IsNumber)
        {
            return Numbers(path).Contains((_slot!, visit.Key));
        }

        for (int first = 0; first < path.Count; first++)
        {
            bool starts = path.StartsWord(first) && !path.AnnouncesId(first - 1);
            for (int last = first; starts && last < Math.Min(path.Count, first + visit.Runs + 2); last++)
            {
                if (path.EndsWord(last) && visit.IsSpelt(path, first, last))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>A cell without its leading "ses-" or "run-", which becomes its <paramref name="Slot"/>.</summary>
    private sealed record Visit(string Key, string Squashed, int Runs, bool IsNumber, string? Slot)
    {
        public static Visit? Of(string cell)
        {
            var tokens = IdTokens.OfCell(cell);
            if (tokens.Count == 0)
            {
                return null;
            }

            int first = tokens.AnnouncesScan(0) ? 1 : 0;
            int last = tokens.Count - 1;
            return new Visit(
                tokens.Key(first, last).ToString(),
                tokens.Squashed(first, last),
                tokens.Count,
                IsNumber: first == last && tokens.IsNumber(last),
                Slot: first == 0 ? null : SlotOfName(tokens.Key(0).ToString()));
        }

        public bool IsSpelt(IdTokens path, int first, int last) =>
            path.Key(first, last).SequenceEqual(Key)
            || (path.Key(first)[0] == Key[0] && path.Squashed(first, last) == Squashed);
    }
}
