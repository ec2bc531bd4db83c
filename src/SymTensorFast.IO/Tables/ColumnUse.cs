namespace SymTensorFast.IO;

/// <summary>The columns that will be read, which decide who is kept and whose values are checked.</summary>
internal sealed record ColumnUse
{
    /// <summary>A subject is dropped unless it has a value in each of these.</summary>
    public TableColumn[] Required { get; init; } = [];

    /// <summary>Read where a subject has a value.</summary>
    public TableColumn[] Optional { get; init; } = [];

    /// <summary>Responses that are fitted apart. A subject is dropped if it has none of them.</summary>
    public TableColumn[] Outcomes { get; init; } = [];

    /// <summary>Those whose values only name sets of subjects, such as families, so that no number in them is odd.</summary>
    public TableColumn[] NamesOnly { get; init; } = [];

    /// <summary>The ids to take if the table has them and the user named none.</summary>
    public string? UsualId { get; init; }

    public TableColumn[] All => [.. Required, .. Optional, .. Outcomes];

    /// <summary>Why a row cannot be used, or null.</summary>
    public string? Lack(int row)
    {
        if (Array.Find(Required, column => column.IsMissing(row)) is { } lacking)
        {
            return $"{lacking.Name} is missing";
        }

        return Outcomes.Length > 0 && Array.TrueForAll(Outcomes, column => column.IsMissing(row))
            ? "responses are all missing"
            : null;
    }
}
