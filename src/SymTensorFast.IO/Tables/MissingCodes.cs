namespace SymTensorFast.IO;

/// <summary>The cells of a table that mean missing: the usual ones, and the user's.</summary>
internal sealed class MissingCodes(IReadOnlyList<string> codes)
{
    private readonly HashSet<string> _keys = [.. codes.Select(code => TableColumn.LevelKey(code.Trim()))];

    public bool Contains(string cell, CellKind kind, double value) =>
        kind is CellKind.Empty or CellKind.Missing || value is -999 or -9999
            || (_keys.Count > 0 && _keys.Contains(TableColumn.LevelKey(cell)));
}
