namespace SymTensorFast.ML;

/// <summary>The columns that a <see cref="SymTensorEstimator"/> reads, and how it fits them.</summary>
public sealed record SymTensorOptions
{
    /// <summary>A Single for regression, or a Boolean for two classes. The default is Label.</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>A vector of Single, of known size, with each subject's matrix. NaN is missing. The default is Features.</summary>
    public string FeatureColumnName { get; init; } = "Features";

    /// <summary>Which half of the matrix the features hold. By default they hold all of it, row by row.</summary>
    public PackedOrder? Triangle { get; init; }

    /// <summary>A Single, or a vector of them of known size, which are not penalised.</summary>
    public string? CovariateColumnName { get; init; }

    /// <summary>A Single that weighs each subject.</summary>
    public string? ExampleWeightColumnName { get; init; }

    /// <summary>A key. Subjects with the same one stay in one fold while the penalty is chosen.</summary>
    public string? GroupColumnName { get; init; }

    /// <summary>The settings of the fit. A Boolean label makes the family binomial.</summary>
    public CrossValidationOptions Selection { get; init; } = new();
}
