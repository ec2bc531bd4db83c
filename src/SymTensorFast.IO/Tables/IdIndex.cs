namespace SymTensorFast.IO;

/// <summary>A person whom a path may name.</summary>
/// <param name="Person">The first row with the person's id.</param>
/// <param name="Rank">Higher for a whole word, and then for a longer id.</param>
/// <param name="Place">How many of the path's runs follow the id.</param>
internal readonly record struct IdCandidate(int Person, int Rank, int Place);

/// <summary>The ids of a column, to be looked for among the tokens of paths.</summary>
internal sealed class IdIndex
{
    private const int WholeWord = 1 << 16;

    /// <summary>More than any id has, so that long paths are not tried in every way.</summary>
    private const int MostWords = 4;

    private readonly Dictionary<string, int> _people = [];
    private readonly string[] _cells;
    private readonly int[] _personOf;
    private readonly int _longest;

    public IdIndex(string[] cells)
    {
        _cells = cells;
        _personOf = new int[cells.Length];
        for (int row = 0; row < cells.Length; row++)
        {
            var tokens = IdTokens.OfCell(cells[row]);
            _longest = Math.Max(_longest, tokens.Count);
            string? key = tokens.Count == 0 ? null : tokens.Key(FirstRun(tokens), tokens.Count - 1).ToString();
            _personOf[row] = key is null || _people.TryAdd(key, row) ? row : _people[key];
        }
    }

    /// <summary>For each row, the first row with the same id.</summary>
    public IReadOnlyList<int> PersonOf => _personOf;

    /// <summary>Made only if some path matches no id as it is written.</summary>
    private ILookup<string, int> Squashed => field ??= _people.Values.ToLookup(row =>
    {
        var tokens = IdTokens.OfCell(_cells[row]);
        return tokens.Squashed(FirstRun(tokens), tokens.Count - 1);
    });

    /// <param name="path">A file's path, or an id from a stack.</param>
    /// <param name="strict">Whether only a whole sub- label counts where there is one, and never the number of a run.</param>
    public List<IdCandidate> Candidates(IdTokens path, bool strict)
    {
        var candidates = new List<IdCandidate>(1);
        int label = Label(path);
        bool needsLabel = label >= 0 && (strict || NamesNoPerson(path.Key(label)) || path.Key(label) is "TEST");
        var search = new Search(path, needsLabel ? label : -1, SkipsScans: strict || label >= 0);
        AddAsWritten(search, candidates);
        if (!candidates.Exists(candidate => candidate.Rank >= WholeWord))
        {
            AddSquashed(search, strict, candidates);
        }

        return candidates;
    }

    private static int FirstRun(IdTokens id) => id.AnnouncesId(0) ? 1 : 0;

    private static bool NamesNoPerson(ReadOnlySpan<char> word) => word is "PILOT" or "PHANTOM" or "DUMMY" or "EMPTYROOM";

    private static bool IsNumber(ReadOnlySpan<char> key) => !key.ContainsAnyExceptInRange('0', '9');

    /// <summary>The first run of the last sub- label with a digit, or else of the first label; -1 without one.</summary>
    private static int Label(IdTokens path)
    {
        int label = -1;
        for (int run = 1; run < path.Count; run++)
        {
            if (path.StartsLabel(run) && (label < 0 || path.IsNumber(run) || !path.EndsWord(run)))
            {
                label = run;
            }
        }

        return label;
    }

    private static bool AnnouncesNumber(IdTokens path)
    {
        for (int run = 1; run < path.Count; run++)
        {
            if (path.IsNumber(run) && path.AnnouncesId(run - 1))
            {
                return true;
            }
        }

        return false;
    }

    private void AddAsWritten(Search search, List<IdCandidate> candidates)
    {
        IdTokens path = search.Path;
        var people = _people.GetAlternateLookup<ReadOnlySpan<char>>();
        bool announced = AnnouncesNumber(path);
        for (int first = 0; first < path.Count; first++)
        {
            // Within a word, an id may only follow letters: the 44 of sub044, but not the D of 1D.
            bool atLabel = path.AnnouncesId(first - 1);
            bool starts = atLabel || path.StartsWord(first);
            if (!starts && (!path.IsNumber(first) || NamesNoPerson(path.Key(first - 1))))
            {
                continue;
            }

            for (int last = first; last < Math.Min(path.Count, first + _longest); last++)
            {
                // Where the path announces its subject, a number elsewhere is nobody's id.
                ReadOnlySpan<char> key = path.Key(first, last);
                bool isStray = announced && !atLabel && IsNumber(key);
                if (!isStray && search.Admits(first, last) && people.TryGetValue(key, out int person))
                {
                    candidates.Add(new IdCandidate(person, (starts ? WholeWord : 0) + key.Length, path.Count - 1 - last));
                }
            }
        }
    }

    /// <summary>BIDS labels hold only letters and digits, so NDAR_INV1A2B becomes sub-NDARINV1A2B.</summary>
    private void AddSquashed(Search search, bool strict, List<IdCandidate> candidates)
    {
        IdTokens path = search.Path;
        for (int first = 0; first < path.Count; first++)
        {
            int words = 0;
            for (int last = first; path.StartsWord(first) && last < path.Count && words < MostWords; last++)
            {
                words += path.EndsWord(last) ? 1 : 0;
                if (!search.Admits(first, last))
                {
                    continue;
                }

                // 1-1 is not subject 11, unless nothing else matches.
                string key = path.Squashed(first, last);
                if (!IsNumber(key) || (!strict && words == 1))
                {
                    int place = path.Count - 1 - last;
                    candidates.AddRange(Squashed[key].Select(person => new IdCandidate(person, WholeWord + key.Length, place)));
                }
            }
        }
    }

    /// <summary>Where in a path an id may lie. Unless <paramref name="Label"/> is -1, the id must cover that run.</summary>
    private readonly record struct Search(IdTokens Path, int Label, bool SkipsScans)
    {
        public bool Admits(int first, int last) =>
            Path.EndsWord(last)
            && (Label < 0 || (first <= Label && Label <= last))
            && !(SkipsScans && Path.AnnouncesScan(first - 1));
    }
}
