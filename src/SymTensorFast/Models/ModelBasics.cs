using System.Collections.Immutable;
using SymTensorFast.Data;
using SymTensorFast.Measures;
using SymTensorFast.Transforms;

namespace SymTensorFast.Models;

/// <summary>What a model holds whatever its method.</summary>
/// <param name="Family">The distribution of the response.</param>
/// <param name="Layout">How the training arrays were stored.</param>
/// <param name="Penalty">The L1 penalty of the fit.</param>
/// <param name="Shrinkage">The shrinkage of the fit.</param>
/// <param name="TrainingMean">What a missing entry is replaced with; in the layout, without padding.</param>
/// <param name="Tangent">The tangent space that the matrices are mapped to, if any.</param>
internal sealed record ModelBasics(
    Family Family, Layout Layout, double Penalty, double Shrinkage, ImmutableArray<double> TrainingMean,
    TangentSpace? Tangent = null)
{
    /// <summary>What the matrices go through before all else.</summary>
    public MatrixTransform Transform { get; init; }

    /// <summary>Known only after cross-validation.</summary>
    public PredictionInterval? Interval { get; init; }

    /// <summary>Between the levels of an ordinal response, rising; else empty.</summary>
    public ImmutableArray<double> Thresholds { get; init; } = [];
}

/// <summary>The intercept and one effect a covariate.</summary>
internal readonly record struct Effects(double Intercept, ImmutableArray<double> Covariates)
{
    public static Effects Of(ReadOnlySpan<double> interceptFirst) => new(interceptFirst[0], [.. interceptFirst[1..]]);
}
