namespace SymTensorFast.IO;

/// <summary>The row of each subject of a source: by id where both sides have ids, and else by order.</summary>
/// <param name="RowOf">One a subject of the source, -1 for one without a row.</param>
/// <param name="Warnings">What was assumed, and who was left out.</param>
internal sealed record RowAssignment(int[] RowOf, IReadOnlyList<string> Warnings)
{
    /// <inheritdoc cref="RowMatcher.PersonOf"/>
    public IReadOnlyList<int>? PersonOf { get; private init; }

    public int RowsWithoutFile { get; private init; }

    public int FilesWithoutRow { get; private init; }

    /// <param name="source">The subjects.</param>
    /// <param name="table">The rows.</param>
    /// <param name="ids">Their ids, if they have any.</param>
    /// <param name="idsAreNamed">Whether the user named those.</param>
    /// <param name="excluded">For each row, why it is left out, or null.</param>
    public static RowAssignment Of(MatrixSource source, Table table, RowIds? ids, bool idsAreNamed, string?[] excluded)
    {
        if (!source.HasIds || ids is null)
        {
            return ByOrder(source, table, idsAreNamed ? ids : null, excluded.Length);
        }

        RowAssignment byId = ById(source, table, ids, excluded);
        int matched = byId.RowOf.Count(row => row >= 0);
        bool mayGoByOrder = source.Reader.IdTrust switch
        {
            IdTrust.Likely => matched == 0 && !idsAreNamed,
            IdTrust.Guessed => 2 * matched <= source.Ids.Count,
            _ => false,
        };
        if (mayGoByOrder && excluded.Length == source.Ids.Count)
        {
            return ByOrder(source, table, idsAreNamed ? ids : null, excluded.Length);
        }

        return matched > 0 ? byId : throw NoMatch(source, table, ids);
    }

    private static RowAssignment ByOrder(MatrixSource source, Table table, RowIds? named, int rows)
    {
        if (rows != source.Ids.Count)
        {
            string lack = source.HasIds ? "Name the column of ids with --id, or give" : "Give";
            throw Refuse.File(
                table.Path,
                $"It has {Wording.Count(rows, "row")}, but {source.Path} has {Wording.Count(source.Ids.Count, "subject")}, "
                + $"and no ids to match them by. {lack} one row a subject, in the same order.",
                InputProblem.SizeMismatch);
        }

        int[] inOrder = [.. Enumerable.Range(0, rows)];
        if (source.HasIds)
        {
            return new RowAssignment(inOrder,
            [
                $"{source.Path} has ids ({Wording.List(source.Ids.Take(3), rows, 3)}), but no column is known to hold them, "
                + "so the rows were matched by order. Name the column with --id.",
            ]);
        }

        return new RowAssignment(inOrder, named is null ? [] :
        [
            $"{source.Path} has no ids, so the rows were matched to its subjects by order, and {Wording.Quote(named.Name)} "
            + "only names them. Check that the table is in the order of the stack.",
        ]);
    }

    private static RowAssignment ById(MatrixSource source, Table table, RowIds ids, string?[] excluded)
    {
        string tablePath = Path.GetFullPath(table.Path);
        bool IsTable(int subject) => source.Reader is FolderReader folder && Path.GetFullPath(folder.Place(subject)) == tablePath;

        var matcher = new RowMatcher(source, ids, excluded);
        int[] rowOf = matcher.Match(IsTable);
        string[] unmatched = [.. source.Ids.Where((_, subject) => rowOf[subject] < 0 && !IsTable(subject))];
        int matched = rowOf.Where(row => row >= 0).Distinct().Count();
        int rowsWithoutFile = excluded.Length - matched;
        List<string> warnings = [.. matcher.Warnings];
        if (rowsWithoutFile + unmatched.Length > 0)
        {
            string examples = unmatched.Length > 0 ? $" ({Wording.List(unmatched)})" : "";
            warnings.Add(
                $"Matched {Wording.Count(matched, "subject")} by {Wording.Quote(ids.Name)}, and left out "
                + $"{Wording.Count(rowsWithoutFile, "row")} without a file and "
                + $"{Wording.Count(unmatched.Length, "file")} without a row{examples}.");
        }

        return new RowAssignment(rowOf, warnings)
        {
            PersonOf = matcher.PersonOf,
            RowsWithoutFile = rowsWithoutFile,
            FilesWithoutRow = unmatched.Length,
        };
    }

    private static InputException NoMatch(MatrixSource source, Table table, RowIds ids)
    {
        IEnumerable<string> examples = Enumerable.Range(0, ids.Person.Cells.Length).Select(row => Wording.Quote(ids[row]));
        return Refuse.File(
            table.Path,
            $"Column {Wording.Quote(ids.Name)} ({Wording.List(examples, 3)}) matches no subject of {source.Path} "
            + $"({Wording.List(source.Ids, 3)}). Name the column of ids with --id.",
            InputProblem.InvalidOption);
    }
}
