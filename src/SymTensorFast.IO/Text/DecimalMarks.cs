namespace SymTensorFast.IO;

/// <summary>Gathers the evidence on whether numbers have decimal points or commas, and refuses a doubtful mixture.</summary>
internal sealed class DecimalMarks
{
    private string? _point;
    private string? _comma;
    private string? _ambiguous;

    public bool SawPoint => _point is not null;

    public bool SawComma => _comma is not null;

    /// <summary>Whether <see cref="Note"/> would learn anything from such a cell.</summary>
    public bool IsNew(CellKind kind) => kind switch
    {
        CellKind.DecimalPoint => _point is null,
        CellKind.DecimalComma => _comma is null,
        CellKind.AmbiguousComma => _ambiguous is null,
        _ => false,
    };

    public void Note(CellKind kind, string place)
    {
        _point ??= kind == CellKind.DecimalPoint ? place : null;
        _comma ??= kind == CellKind.DecimalComma ? place : null;
        _ambiguous ??= kind == CellKind.AmbiguousComma ? place : null;
    }

    /// <summary><paramref name="commaIsDecimal"/> holds in a file with semicolons, which exist to free the comma.</summary>
    public void Check(Func<bool> commaIsDecimal)
    {
        if (_point is not null && (_comma ?? _ambiguous) is { } comma)
        {
            throw new ContentException(
                $"It has a number with a point ({_point}) and one with a comma ({comma}). Save it with one decimal mark, and "
                + "no thousands separator.");
        }

        if (_ambiguous is not null && _comma is null && !commaIsDecimal())
        {
            throw new ContentException(
                $"The comma ({_ambiguous}) may mark decimals or thousands. "
                + $"Save it with decimal points, and no thousands separator.");
        }
    }
}
