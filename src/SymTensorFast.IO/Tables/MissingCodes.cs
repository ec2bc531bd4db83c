namespace SymTensorFast.IO;

/// <summary>The cells of a table that mean missing: the usual ones, and the user's.</summary>
internal sealed class MissingCodes(IReadOnlyList<string> codes)
{
    private readonly HashSet<string> _keys = [.. codes.Select(code => TableColumn.LevelKey(code.Trim()))];

    public bool Contains(string cell, CellKind kind, double value) =>
        kind is CellKind.Empty or CellKind.Missing
        || value is -999 or -9999
        || (kind == CellKind.Text && IsSpreadsheetError(cell))
        || (_keys.Count > 0 && _keys.Contains(TableColumn.LevelKey(cell)));

    /// <summary>As #VALUE! and #NAME? in any language, a column too narrow to show, or LibreOffice's Err:502.</summary>
    private static bool IsSpreadsheetError(string cell) => cell
        is ['#', _, _, .., '!' or '?']
        or ['#', '#', '#', ..]
        or "#NV" or "#N/B" or "#N/D" or "#GETTING_DATA"
        or ['E', 'r', 'r', ':', '5', _, _];
}
