using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Families;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>
/// A model of one response: link(mean) = intercept + effects · covariates + offset + ⟨C, X⟩. The inner product runs over
/// all entries, so a pair of regions counts twice.
/// </summary>
public abstract class TensorModel : RegressionModel
{
    private readonly Likelihood _likelihood;
    private TriangleSums? _sums;

    private protected TensorModel(ModelBasics basics, Effects effects, double[] packed)
        : base(basics)
    {
        Effects = effects;
        Packed = packed;
        _likelihood = Likelihood.Of(basics.Family);
    }

    /// <summary>The intercept, for matrices and covariates as given (not centred).</summary>
    public double Intercept => Effects.Intercept;

    /// <summary>One effect a covariate.</summary>
    public ImmutableArray<double> CovariateEffects => Effects.Covariates;

    /// <summary>
    /// For the ordinal family, the log odds of level k or below are threshold k less the linear predictor. Else empty.
    /// </summary>
    public ImmutableArray<double> Thresholds => Basics.Thresholds;

    /// <summary>1, but for the ordinal family, which predicts a probability for each level.</summary>
    public sealed override int Outputs => Thresholds.Length + 1;

    internal sealed override int CovariateCount => CovariateEffects.Length;

    internal sealed override IReadOnlyList<TensorModel> LinearParts => [this];

    internal Effects Effects { get; }

    /// <summary>C, folded into the layout of the training arrays.</summary>
    private protected double[] Packed { get; }

    /// <summary>C: a new row-major array of the model's dimensions.</summary>
    public virtual double[] ToCoefficients()
    {
        double[] means = [.. Packed];
        double[] full = new double[Layout.FullLength];
        Layout.Unweigh(means);
        Layout.Unpack(means, full);
        return full;
    }

    /// <summary>The expected response of one subject: for the ordinal family, its expected level.</summary>
    /// <param name="matrix">
    /// A full array; NaN takes the training mean. If one triangle of a matrix is all 0 or NaN, the other is mirrored.
    /// </param>
    /// <param name="covariates">The subject's covariates; empty if the model has none.</param>
    /// <param name="offset">The subject's offset.</param>
    /// <exception cref="InputException">
    /// A size differs from the model's, or the entries in use are infinite or differ from their mirrors beyond rounding.
    /// </exception>
    public double PredictOne(ReadOnlySpan<double> matrix, ReadOnlySpan<double> covariates = default, double offset = 0) =>
        PredictArray(matrix, covariates, offset);

    /// <inheritdoc cref="PredictOne(ReadOnlySpan{double}, ReadOnlySpan{double}, double)"/>
    [OverloadResolutionPriority(-1)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = Outranked)]
    public double PredictOne(ReadOnlySpan<float> matrix, ReadOnlySpan<double> covariates = default, double offset = 0) =>
        PredictArray(matrix, covariates, offset);

    /// <inheritdoc cref="PredictOne(ReadOnlySpan{double}, ReadOnlySpan{double}, double)"/>
    [OverloadResolutionPriority(-2)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = Outranked)]
    public double PredictOne(ReadOnlySpan<float> matrix, ReadOnlySpan<float> covariates, double offset = 0)
    {
        using AlignedScratch wide = Widen(covariates);
        return PredictArray(matrix, wide.Span, offset);
    }

    /// <summary>The linear predictor, for a row in the model's layout.</summary>
    internal double Linear(ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset) =>
        Linear(Dot(row, Packed) + offset, covariates);

    internal sealed override void PredictRow(
        ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset, Span<double> destination) =>
        _likelihood.Predict([Linear(row, covariates, offset)], Thresholds.AsSpan(), destination);

    /// <summary>The inner product with packed coefficients, where a missing entry takes the training mean.</summary>
    private protected double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> coefficients)
    {
        double sum = TensorPrimitives.Dot(row, coefficients);
        if (double.IsFinite(sum))
        {
            return sum;
        }

        ReadOnlySpan<double> mean = TrainingMean.AsSpan();
        sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            if (coefficients[i] != 0)
            {
                sum += coefficients[i] * (double.IsNaN(row[i]) ? mean[i] : row[i]);
            }
        }

        return sum;
    }

    private double PredictArray<T>(ReadOnlySpan<T> array, ReadOnlySpan<double> covariates, double offset)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (array.Length != Layout.FullLength)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"The model needs an array of {Layout} entries, not {array.Length}.");
        }

        SubjectValues.Require(covariates, 1, CovariateCount, "covariates");
        double term = InnerProduct(array) + offset;
        if (!double.IsFinite(term))
        {
            throw new InputException(
                InputProblem.NonFinite, $"The matrix or the offset is not finite. Mark a missing entry with NaN.");
        }

        Span<double> predicted = stackalloc double[Outputs];
        _likelihood.Predict([Linear(term, covariates)], Thresholds.AsSpan(), predicted);
        return Family == Family.Ordinal ? OrdinalLikelihood.ExpectedLevel(predicted) : predicted[0];
    }

    /// <summary>⟨C, X⟩ for a full array.</summary>
    private double InnerProduct<T>(ReadOnlySpan<T> array)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool asGiven = Tangent is null && Basics.Transform.IsNone;
        if (asGiven && Layout.IsTriangle && TriangleSums.Supports(Dimensions[0]))
        {
            // Made at first use, as most models of a search never need it. Threads that race make equal ones.
            _sums ??= new TriangleSums(Packed, Dimensions[0]);
            if (_sums.TryInnerProduct(array, out double product))
            {
                return product;
            }
        }

        using var rows = new ModelRows(Basics);
        return Dot(rows.Read(array), Packed);
    }

    private double Linear(double term, ReadOnlySpan<double> covariates)
    {
        double eta = Intercept + term;
        for (int j = 0; j < covariates.Length; j++)
        {
            eta += CovariateEffects[j] * covariates[j];
        }

        return eta;
    }
}
