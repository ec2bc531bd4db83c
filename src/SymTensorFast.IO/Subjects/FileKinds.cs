namespace SymTensorFast.IO;

/// <summary>The atlases, tasks and measures that lie side by side in a BIDS tree, and the glob that picks each.</summary>
internal static class FileKinds
{
    private const int MostListed = 24;

    /// <summary>Whether some files hold different things, and so are not scans of one kind.</summary>
    public static bool Differ(MatrixSource source, IEnumerable<int> subjects)
    {
        // A glob such as task-{rest,nback} asks for both.
        bool IsOpen(string part) => !source.Path.Contains($"{part.Split('-')[0]}-{{", StringComparison.Ordinal);
        return subjects.Select(subject => string.Join(' ', KindOf(source.Ids[subject]).Where(IsOpen))).Distinct().Skip(1).Any();
    }

    /// <summary>Null unless there are several kinds, and a person has more than one of them.</summary>
    public static string? SideBySide(MatrixSource source)
    {
        IEnumerable<IGrouping<string?, int>> people = source.Reader is FolderReader
            ? Enumerable.Range(0, source.Ids.Count).GroupBy(subject => BidsPath.Person(source.Ids[subject]))
            : [];
        return people.Any(files => files.Key is not null && files.Skip(1).Any() && Differ(source, files))
            ? Describe(source, Enumerable.Range(0, source.Ids.Count))
            : null;
    }

    /// <summary>Sentences that list the kinds among some subjects.</summary>
    public static string Describe(MatrixSource source, IEnumerable<int> subjects)
    {
        string[] paths = [.. subjects.Select(subject => source.Ids[subject])];
        Kind[] kinds = [.. paths.GroupBy(path => string.Join(' ', KindOf(path))).OrderBy(kind => kind.Key, StringComparer.Ordinal)
            .Select(kind => new Kind(KindOf(kind.First()), [.. kind]))];
        string[] shared = [.. kinds[0].Parts.Where(part => Array.TrueForAll(kinds, kind => kind.Parts.Contains(part)))];
        IEnumerable<string> what = kinds.SelectMany(kind => kind.Parts.Except(shared))
            .Select(part => BidsPath.PluralOf(part) ?? "kinds of file").Distinct();

        string Entry(Kind kind)
        {
            string name = string.Join(' ', kind.Parts.Except(shared).DefaultIfEmpty("the rest"));
            string entry = $"{name} ({Wording.Count(kind.Paths.Length, "file")})";
            return source.Reader is FolderReader folder ? $"{entry} '{GlobOf(kind, paths, folder.Root)}'" : entry;
        }

        string remedy = source.Reader is FolderReader ? "Choose one by its quoted glob" : "Give a file with only one of them";
        return $"Several {string.Join(" and ", what)} lie side by side. "
            + $"{remedy}: {Wording.List(kinds.Take(MostListed).Select(Entry), kinds.Length, MostListed)}.";
    }

    private static string[] KindOf(string path)
    {
        // Most paths have no entity but the subject, and there may be very many.
        if (!path.Contains('-', StringComparison.Ordinal))
        {
            return [];
        }

        IEnumerable<string> entities = BidsPath.StemParts(path).Where(BidsPath.IsKind).Distinct();
        return BidsPath.Suffix(path) is { } suffix ? [.. entities, suffix] : [.. entities];
    }

    /// <summary>The plain glob, unless its stars would take in other kinds too.</summary>
    private static string GlobOf(Kind kind, string[] all, string root)
    {
        string plain = Pattern(kind, spellsOut: false);
        Glob glob = Glob.Below(plain);
        string pattern = all.Count(glob.Matches) == kind.Paths.Length ? plain : Pattern(kind, spellsOut: true);
        return Path.Join(root, pattern).Replace(Path.DirectorySeparatorChar, '/');
    }

    /// <summary>The kind's own parts as they stand in its paths, with wildcards for what lies between them.</summary>
    private static string Pattern(Kind kind, bool spellsOut)
    {
        string[] names = Array.ConvertAll(kind.Paths, path => path[(path.LastIndexOf('/') + 1)..]);
        string[] inName = [.. BidsPath.StemParts(names[0]).Where(kind.Parts.Contains)];
        string folders = string.Concat(kind.Parts.Except(inName).Select(part => $"{FolderWith(part, kind.Paths[0])}/**/"));
        string[] separators = inName.Length > 0 ? inName : ["/"];
        string[][] gaps = Array.ConvertAll(names, name => name.Split(separators, StringSplitOptions.None));
        string pattern = $"**/{folders}";
        for (int gap = 0; gap <= inName.Length; gap++)
        {
            string[] texts = [.. gaps.Select(name => name.ElementAtOrDefault(gap) ?? "").Distinct()];
            pattern += Wildcard(texts, spellsOut) + inName.ElementAtOrDefault(gap);
        }

        return pattern;
    }

    private static string FolderWith(string part, string path) =>
        path.Split('/').Contains(part) ? part : $"*{part}*";

    private static string Wildcard(string[] texts, bool spellsOut)
    {
        if (texts is [string only])
        {
            return only;
        }

        if (!texts[0].StartsWith("sub-", StringComparison.Ordinal))
        {
            return spellsOut ? $"{{{string.Join(',', texts)}}}" : $"*{SharedEnd(texts)}";
        }

        // The labels are too many to spell out, but no other entity fits within their length.
        string[] labels = Array.ConvertAll(texts, text => BidsPath.Label(text) ?? "");
        if (!spellsOut || !Array.TrueForAll(labels, label => label.Length > 0 && label.Length == labels[0].Length))
        {
            return $"sub-*{SharedEnd(texts)}";
        }

        string[] rests = [.. texts.Select(text => text[(4 + labels[0].Length)..]).Distinct()];
        return $"sub-{new string('?', labels[0].Length)}{Wildcard(rests, spellsOut)}";
    }

    /// <summary>The longest ending that starts at an underscore or a point, and that all texts have.</summary>
    private static string SharedEnd(string[] texts) => Enumerable.Range(0, texts[0].Length)
        .Where(start => texts[0][start] is '_' or '.')
        .Select(start => texts[0][start..])
        .FirstOrDefault(end => Array.TrueForAll(texts, text => text.EndsWith(end, StringComparison.Ordinal)), "");

    private sealed record Kind(string[] Parts, string[] Paths);
}
