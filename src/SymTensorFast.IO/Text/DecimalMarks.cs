namespace SymTensorFast.IO;

/// <summary>How much a file as a whole says for decimal commas.</summary>
internal enum CommaEvidence
{
    None,

    /// <summary>It has semicolons or some decimal commas, but at least as many decimal points.</summary>
    Contested,

    /// <summary>It has semicolons, which exist to free the comma, and no decimals of either kind.</summary>
    Semicolons,

    /// <summary>Its decimals mostly have commas.</summary>
    Seen,
}

/// <summary>Gathers the evidence on whether numbers have decimal points or commas, and refuses a doubtful mixture.</summary>
internal sealed class DecimalMarks
{
    /// <summary>For each kind of cell, where the first one is.</summary>
    private readonly string?[] _places = new string?[(int)CellKind.AmbiguousComma + 1];

    public bool SawPoint => this[CellKind.DecimalPoint] is not null;

    public bool SawAmbiguousPoint => this[CellKind.AmbiguousPoint] is not null;

    public bool SawComma => this[CellKind.DecimalComma] is not null;

    private string? this[CellKind kind] => _places[(int)kind];

    /// <summary>Whether <see cref="Note"/> would learn anything from such a cell.</summary>
    public bool IsNew(CellKind kind) => kind.IsNumber() && this[kind] is null;

    public void Note(CellKind kind, string place) => _places[(int)kind] ??= place;

    /// <summary>For cells that are all that their file has.</summary>
    public void Check(byte delimiter) => Check(() => delimiter == ';' ? CommaEvidence.Semicolons : CommaEvidence.None);

    /// <summary><paramref name="file"/> is asked only where the cells themselves leave a doubt.</summary>
    public void Check(Func<CommaEvidence> file)
    {
        string? point = this[CellKind.DecimalPoint] ?? this[CellKind.AmbiguousPoint];
        string? comma = this[CellKind.DecimalComma] ?? this[CellKind.AmbiguousComma];
        if (point is not null && comma is not null)
        {
            throw new ContentException(
                $"It has a number with a point ({point}) and one with a comma ({comma}). "
                + "Save it with one decimal mark, and no thousands separator.");
        }

        if (comma is not null && !SawComma && file() == CommaEvidence.None)
        {
            throw new ContentException(
                $"The comma ({comma}) may mark decimals or thousands. Save it with decimal points, and no thousands separator.");
        }

        if (point is not null && !SawPoint && MayGroupThousands(file()))
        {
            throw new ContentException(
                $"The point ({point}) may mark thousands, since the file is of the kind that has decimal commas. "
                + "Save it with one decimal mark, and no thousands separator.");
        }
    }

    /// <summary>Three decimals in some cells and none in others, as in 950 and 1.110, is how thousands look.</summary>
    private bool MayGroupThousands(CommaEvidence evidence) =>
        evidence == CommaEvidence.Seen || (evidence == CommaEvidence.Semicolons && this[CellKind.Whole] is not null);
}
