namespace SymTensorFast.IO;

/// <summary>What becomes of several files for one row of a table.</summary>
public enum Scans
{
    /// <summary>Their matrices are averaged. Those of time series are weighted by their uncensored lengths.</summary>
    Average,

    /// <summary>Each is a subject with that row's values, and they share a fold.</summary>
    Separate,
}

/// <summary>How a table's rows are matched to subjects.</summary>
public record TableOptions
{
    /// <summary>
    /// The column of ids, or several with commas between, such as "person,visit": the first is then the person, whose scans
    /// share a fold. The default is a column with a usual name, such as participant_id, or else the first.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>What becomes of several files for one row. By default they are refused.</summary>
    public Scans? Scans { get; init; }

    /// <summary>Comparisons that a row must all pass, such as "age>=18" or "site!=NYU,UCLA".</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Cells that mean missing, besides empty, NA, n/a, NaN, a lone point, -999 and -9999.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Those that tell a workbook's sheets apart, and a header from a first row.</summary>
    internal virtual IEnumerable<string?> ColumnNames => RowFilter.ColumnNames(Where).Prepend(Id);

    internal void Validate(bool hasTable)
    {
        if (!Enum.IsDefined(Scans ?? default))
        {
            throw Refuse.Option($"The scans must be Average or Separate, not {Scans}.");
        }

        if (!hasTable && Where.Count > 0)
        {
            throw Refuse.Option("--where picks rows of a table. Give one with --table.");
        }
    }
}

/// <summary>Which columns of a table a regression uses. Their names match in any case.</summary>
public sealed record CohortOptions : TableOptions
{
    /// <summary>The column to predict.</summary>
    public required string Response { get; init; }

    /// <summary>Further Gaussian responses, which share the sub-networks of the first.</summary>
    public IReadOnlyList<string> OtherResponses { get; init; } = [];

    /// <summary>
    /// The response's distribution. The default is binomial for two values, multinomial for more of text, else Gaussian.
    /// </summary>
    public Family? Family { get; init; }

    /// <summary>
    /// Of two classes, the one coded 1: by default the larger number, or the text that is not a control's. With
    /// <see cref="Event"/>, the level of that column which is the event.
    /// </summary>
    public string? Positive { get; init; }

    /// <summary>For the Cox family, the column that is 1 or yes where the time ended in the event, else 0 or no.</summary>
    public string? Event { get; init; }

    /// <summary>For the ordinal family, the response's levels from the lowest. Numbers need none.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>Whether to fit the natural logarithm of the response.</summary>
    public bool LogResponse { get; init; }

    /// <summary>Columns to adjust for. Text becomes one indicator for each level but the first.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Columns whose linear effect is removed from every edge. They are not predictors.</summary>
    public IReadOnlyList<string> Confounds { get; init; } = [];

    /// <summary>Those of the covariates or confounds whose numbers are codes, and so become indicators too.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>A column of subjects' weights.</summary>
    public string? Weights { get; init; }

    /// <summary>A column that is added to the linear predictor.</summary>
    public string? Offset { get; init; }

    /// <summary>A column whose levels <see cref="Cohort.Configure"/> spreads evenly over the folds.</summary>
    public string? Strata { get; init; }

    /// <summary>A column whose levels <see cref="Cohort.Configure"/> keeps within one fold each.</summary>
    public string? Groups { get; init; }

    /// <summary>A column whose levels are the outer folds, such as the site; see <see cref="Cohort.Folds"/>.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>A column whose levels are scored apart; see <see cref="Cohort.By"/>. A subject may lack its value.</summary>
    public string? By { get; init; }

    internal override IEnumerable<string?> ColumnNames =>
        [.. base.ColumnNames, Response, .. OtherResponses, .. Covariates, .. Confounds, Event];

    internal void ValidateFamily()
    {
        bool isCox = Family == SymTensorFast.Family.Cox;
        if (isCox == (Event is null))
        {
            throw Refuse.Option("--family cox and --event go together: the response is the time, and --event says how it ended.");
        }

        if (Levels.Count > 0 && Family != SymTensorFast.Family.Ordinal)
        {
            throw Refuse.Option("--levels orders the levels of an ordinal response. Add --family ordinal, or leave it out.");
        }
    }
}
