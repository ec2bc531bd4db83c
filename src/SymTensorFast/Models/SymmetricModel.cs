using System.Collections.Immutable;
using SymTensorFast.Data;
using SymTensorFast.Families;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>
/// link(mean) = intercept + effects · covariates + offset + ⟨C, X⟩, where C is the sum over components of
/// weight × factor × factorᵀ. The inner product runs over all entries, so a pair of regions counts twice.
/// </summary>
/// <remarks>Immutable: any number of threads may share one. Prediction allocates nothing.</remarks>
public sealed class SymmetricModel
{
    private readonly Likelihood _likelihood;
    private readonly EdgePredictor _edges;

    /// <summary><paramref name="trainingMean"/> is a packed triangle without padding; the rest are as the properties say.</summary>
    internal SymmetricModel(
        Family family,
        int regions,
        double intercept,
        ImmutableArray<double> covariateEffects,
        ImmutableArray<double> weights,
        ImmutableArray<ImmutableArray<double>> factors,
        double penalty,
        double shrinkage,
        ImmutableArray<double> trainingMean)
    {
        (Family, Regions, Intercept, CovariateEffects, Weights, Factors) = (family, regions, intercept, covariateEffects, weights, factors);
        (Penalty, Shrinkage, TrainingMean) = (penalty, shrinkage, trainingMean);
        _likelihood = Likelihood.Of(family);
        _edges = new EdgePredictor(regions, weights, factors, trainingMean);
    }

    /// <summary>The distribution of the response.</summary>
    public Family Family { get; }

    /// <summary>The side of the matrices.</summary>
    public int Regions { get; }

    /// <summary>The intercept, for matrices and covariates as given (not centred).</summary>
    public double Intercept { get; }

    /// <summary>One effect a covariate.</summary>
    public ImmutableArray<double> CovariateEffects { get; }

    /// <summary>The weight of each non-zero component, largest in magnitude first.</summary>
    public ImmutableArray<double> Weights { get; }

    /// <summary>For each component, one value a region. Each has unit norm, and its largest entry is positive.</summary>
    public ImmutableArray<ImmutableArray<double>> Factors { get; }

    /// <summary>The L1 penalty of the fit.</summary>
    public double Penalty { get; }

    /// <summary>The shrinkage of the fit.</summary>
    public double Shrinkage { get; }

    /// <summary>What a missing entry is replaced with.</summary>
    internal ImmutableArray<double> TrainingMean { get; }

    /// <summary>The entry of C for two regions, counted from 0.</summary>
    public double Coefficient(int region1, int region2)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region1, (uint)Regions, nameof(region1));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region2, (uint)Regions, nameof(region2));
        return _edges.Coefficient(region1, region2);
    }

    /// <summary>Writes each subject's expected response: for the binomial family, a probability.</summary>
    /// <param name="matrices">The subjects. A missing entry takes the training mean.</param>
    /// <param name="covariates">Row-major, one row a subject; empty if the model has none.</param>
    /// <param name="destination">One value a subject. It must not overlap the inputs.</param>
    /// <param name="offset">One value a subject, or empty.</param>
    /// <exception cref="InputException">A size differs from the model's, or a covariate or offset is not finite.</exception>
    public void Predict(
        SymmetricStack matrices, ReadOnlySpan<double> covariates, Span<double> destination, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        if (matrices.Regions != Regions || destination.Length != matrices.Subjects)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The stack has {matrices.Subjects} subjects of {matrices.Regions} regions, but the destination holds {destination.Length} and the model has {Regions} regions.");
        }

        int width = CovariateEffects.Length;
        SubjectValues.Require(covariates, matrices.Subjects, width, "covariates");
        SubjectValues.Require(offset, matrices.Subjects, offset.IsEmpty ? 0 : 1, "offset");
        _edges.Predict(matrices, destination);
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = Mean(destination[i] + (offset.IsEmpty ? 0 : offset[i]), covariates.Slice(i * width, width));
        }
    }

    /// <summary>The expected response of one subject.</summary>
    /// <param name="matrix">A full symmetric matrix. Only the lower triangle is read; NaN there takes the training mean.</param>
    /// <param name="covariates">The subject's covariates; empty if the model has none.</param>
    /// <param name="offset">The subject's offset.</param>
    /// <exception cref="InputException">A size differs from the model's, or a value in use is infinite.</exception>
    public double PredictOne(ReadOnlySpan<double> matrix, ReadOnlySpan<double> covariates = default, double offset = 0)
    {
        if (matrix.Length != Regions * Regions)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"The model needs a matrix of {Regions} x {Regions} entries, not {matrix.Length}.");
        }

        SubjectValues.Require(covariates, 1, CovariateEffects.Length, "covariates");
        double term = _edges.Predict(matrix) + offset;
        return double.IsFinite(term)
            ? Mean(term, covariates)
            : throw new InputException(InputProblem.NonFinite, $"The matrix or the offset is not finite. Mark a missing entry with NaN.");
    }

    private double Mean(double term, ReadOnlySpan<double> covariates)
    {
        double eta = Intercept + term;
        for (int j = 0; j < covariates.Length; j++)
        {
            eta += CovariateEffects[j] * covariates[j];
        }

        return _likelihood.Mean(eta);
    }
}
