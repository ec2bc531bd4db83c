namespace SymTensorFast.IO;

/// <summary>One subject to read.</summary>
/// <param name="Scans">The source's subjects that are averaged into it; most often one.</param>
/// <param name="Row">Its row of the table, or -1 without a table.</param>
/// <param name="Id">What the outputs call it.</param>
internal readonly record struct ScanSet(int[] Scans, int Row, string Id);

/// <summary>Decides what becomes of several files for one row.</summary>
internal sealed class ScanSets(MatrixSource source, Scans? rule)
{
    public List<string> Warnings { get; } = [];

    /// <summary>In the order of the source.</summary>
    /// <param name="rowOf">The row of each subject, or -1.</param>
    /// <param name="rows">How many rows there are.</param>
    /// <param name="idOf">The id of a row.</param>
    public List<ScanSet> OfRows(int[] rowOf, int rows, Func<int, string> idOf)
    {
        int[]?[] scansOf = new int[rows][];
        for (int subject = 0; subject < rowOf.Length; subject++)
        {
            int row = rowOf[subject];
            if (row >= 0)
            {
                scansOf[row] = [.. scansOf[row] ?? [], subject];
            }
        }

        var sets = new List<ScanSet>(rowOf.Length);
        for (int subject = 0; subject < rowOf.Length; subject++)
        {
            int row = rowOf[subject];
            if (row < 0)
            {
                continue;
            }

            int[] scans = scansOf[row]!;
            bool isFirst = scans[0] == subject;
            if (isFirst && scans.Length > 1)
            {
                RequireOneKind(scans, idOf(row), rowOf);
            }

            if (rule == Scans.Separate && scans.Length > 1)
            {
                sets.Add(new ScanSet([subject], row, $"{idOf(row)}_{Distinction(subject, scans)}"));
            }
            else if (isFirst)
            {
                sets.Add(new ScanSet(scans, row, idOf(row)));
            }
        }

        NoteAverages(sets);
        return sets;
    }

    /// <summary>Without a table, the scans of one subject are those whose names differ only in the run.</summary>
    public List<ScanSet> OfRuns()
    {
        List<ScanSet> sets = [.. Enumerable.Range(0, source.Ids.Count)
            .GroupBy(subject => BidsPath.WithoutRun(source.Ids[subject]))
            .Select(runs => new ScanSet([.. runs], -1, runs.Key))];
        if (sets.Count == source.Ids.Count)
        {
            Warnings.Add("Nothing was averaged, since no two names differ only in their run. Give --table to average by id.");
        }

        NoteAverages(sets);
        return sets;
    }

    private void RequireOneKind(int[] scans, string id, int[] rowOf)
    {
        if (FileKinds.Differ(source, scans))
        {
            IEnumerable<int> matched = Enumerable.Range(0, rowOf.Length).Where(subject => rowOf[subject] >= 0);
            throw Refuse.File(source.Path, FileKinds.Describe(source, matched));
        }

        string? label = BidsPath.Label(source.Ids[scans[0]]);
        int stranger = Array.FindIndex(scans, scan => !IsSameLabel(label, BidsPath.Label(source.Ids[scan])));
        if (stranger > 0)
        {
            throw Refuse.File(
                source.Path,
                $"{Both(scans[0], scans[stranger], id)}, but their labels are of different people. "
                + "Give the table their whole labels as ids, or leave one out with a glob.");
        }

        if (rule is null)
        {
            throw Refuse.File(
                source.Path,
                $"{Both(scans[0], scans[1], id)}. For several scans of a person, give --scans average or --scans separate. "
                + "If each has a row, add its column, as in --id person,visit. Or choose one file a subject with a quoted "
                + "glob, such as 'folder/**/*run-1*'.");
        }
    }

    private static bool IsSameLabel(string? one, string? other)
    {
        // A name such as sub-01-run2 has more than the label before its first underscore.
        static string Key(string label) => new IdTokens(label.Split('-')[0]) is { Count: > 0 } tokens
            ? tokens.Key(0, tokens.Count - 1).ToString()
            : label;
        return one is null || other is null || one == other || Key(one) == Key(other);
    }

    private string Both(int one, int other, string id) =>
        $"Both {source.Ids[one]} and {source.Ids[other]} match the id {Wording.Quote(id)}";

    /// <summary>What sets a scan's name apart from the others of its row, such as run-2; or else its number among them.</summary>
    private string Distinction(int subject, int[] scans)
    {
        string[][] parts = Array.ConvertAll(scans, scan => BidsPath.StemParts(source.Ids[scan]));
        string[] shared = Array.FindAll(parts[0], part => Array.TrueForAll(parts, other => other.Contains(part)));
        string[] names = Array.ConvertAll(parts, own => string.Join('_', own.Except(shared)));
        int position = Array.IndexOf(scans, subject);
        bool areDistinct = !names.Contains("") && names.Distinct().Count() == names.Length;
        return areDistinct ? names[position] : Wording.Number(position + 1);
    }

    private void NoteAverages(List<ScanSet> sets)
    {
        List<ScanSet> several = sets.FindAll(set => set.Scans.Length > 1);
        if (several.Count > 0)
        {
            Warnings.Add(
                $"Averaged {several.Sum(set => set.Scans.Length)} scans into {Wording.Count(several.Count, "subject")}"
                + $"{(source.IsSeries ? ", each weighted by its length" : "")}. "
                + $"{several[0].Id} has {Wording.List(several[0].Scans.Select(scan => source.Ids[scan]), 4)}.");
        }
    }
}
