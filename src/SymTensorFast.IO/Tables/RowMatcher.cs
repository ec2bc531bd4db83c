namespace SymTensorFast.IO;

/// <summary>Finds the row of each subject of a source that has ids.</summary>
/// <param name="source">The subjects.</param>
/// <param name="ids">The rows' ids.</param>
/// <param name="excluded">For each row, why it is left out, or null. Such a row yields to another of the same id.</param>
internal sealed class RowMatcher(MatrixSource source, RowIds ids, string?[] excluded)
{
    public List<string> Warnings { get; } = [];

    /// <summary>For each row, the first row of its person, however the id is spelt; null if the cells tell it.</summary>
    public IReadOnlyList<int>? PersonOf { get; private set; }

    /// <summary>The row of each subject, or -1.</summary>
    public int[] Match(Func<int, bool> skip)
    {
        int[] inOrder = [.. Enumerable.Range(0, excluded.Length)];
        bool mayAlign = source.Reader is not FolderReader && source.Ids.Count == inOrder.Length;
        if (mayAlign && Array.TrueForAll(inOrder, row => source.Ids[row] == ids[row]))
        {
            return inOrder;
        }

        var matcher = new IdMatcher(ids.Person);
        int[] people = matcher.Match(source.Ids, skip);
        PersonOf = matcher.PersonOf;
        if (matcher.Warning is { } warning)
        {
            Warnings.Add(warning);
        }

        // A stack may list a person once a scan, as its table does, with nothing but the order to tell the scans apart.
        bool hasTwins = PersonOf.Where((person, row) => person != row).Any();
        if (mayAlign && people.SequenceEqual(PersonOf) && source.Ids.Distinct().Count() == people.Distinct().Count())
        {
            return inOrder;
        }

        return hasTwins || ids.Columns.Length > 1 ? ChooseAmongRows(people, inOrder.ToLookup(row => PersonOf[row])) : people;
    }

    private int[] ChooseAmongRows(int[] people, ILookup<int, int> rowsOf)
    {
        IdTokens?[] paths = ids.Columns.Length == 1
            ? []
            : [.. people.Select((person, subject) => person < 0 ? null : new IdTokens(source.Ids[subject]))];
        VisitMatcher[] visits =
            Array.ConvertAll(ids.Columns[1..], column => new VisitMatcher(column, paths, subject => rowsOf[people[subject]]));
        int[] rowOf = new int[people.Length];
        for (int subject = 0; subject < people.Length; subject++)
        {
            int[] rows = [.. rowsOf[people[subject]]];
            foreach (VisitMatcher visit in visits)
            {
                rows = visit.Narrow(subject, rows);
            }

            rowOf[subject] = Array.FindAll(rows, row => excluded[row] is null) switch
            {
                [] => rows.FirstOrDefault(-1),
                [int only] => only,
                int[] several => throw TwoRows(subject, several[0], several[1]),
            };
        }

        return rowOf;
    }

    private InputException TwoRows(int subject, int first, int second) => ids.Person.Refusal(
        $"has two rows that match {source.Ids[subject]}: {ids.Person.Describe(first)} and {ids.Person.Describe(second)}. "
        + $"Add the column that tells them apart, as in --id {ids.Name},visit, or keep one of them with --where.",
        InputProblem.InvalidFile);
}
