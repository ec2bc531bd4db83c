namespace SymTensorFast.IO;

/// <summary>How a table's rows are matched to subjects.</summary>
public record TableOptions
{
    /// <summary>The column of ids. The default is one with a usual name, such as participant_id, or else the first.</summary>
    public string? Id { get; init; }

    /// <summary>Cells that mean missing, besides empty, NA, n/a, NaN, a lone point, -999 and -9999.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];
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

    /// <summary>Of two classes, the one coded 1. The default is the larger number, or the text that is not a control's.</summary>
    public string? Positive { get; init; }

    /// <summary>Whether to fit the natural logarithm of the response.</summary>
    public bool LogResponse { get; init; }

    /// <summary>Columns to adjust for. Text becomes one indicator for each level but the first.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Those of the covariates whose numbers are codes, and so become indicators too.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>A column of subjects' weights.</summary>
    public string? Weights { get; init; }

    /// <summary>A column that is added to the linear predictor.</summary>
    public string? Offset { get; init; }

    /// <summary>A column whose levels <see cref="Cohort.Configure"/> spreads evenly over the folds.</summary>
    public string? Strata { get; init; }

    /// <summary>A column whose levels <see cref="Cohort.Configure"/> keeps within one fold each.</summary>
    public string? Groups { get; init; }
}
