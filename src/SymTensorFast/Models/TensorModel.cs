using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Families;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>
/// A model of one response: link(mean) = intercept + effects · covariates + offset + ⟨C, X⟩. The inner product runs over
/// all entries, so a pair of regions counts twice.
/// </summary>
public abstract class TensorModel : RegressionModel
{
    private readonly Likelihood _likelihood;

    private protected TensorModel(ModelBasics basics, Effects effects, double[] packed)
        : base(basics)
    {
        (Intercept, CovariateEffects, Packed) = (effects.Intercept, effects.Covariates, packed);
        _likelihood = Likelihood.Of(basics.Family);
    }

    /// <summary>The intercept, for matrices and covariates as given (not centred).</summary>
    public double Intercept { get; }

    /// <summary>One effect a covariate.</summary>
    public ImmutableArray<double> CovariateEffects { get; }

    /// <inheritdoc/>
    public sealed override int Outputs => 1;

    internal sealed override int CovariateCount => CovariateEffects.Length;

    internal sealed override IReadOnlyList<TensorModel> LinearParts => [this];

    /// <summary>C, folded into the layout of the training arrays.</summary>
    private protected double[] Packed { get; }

    /// <summary>C: a new row-major array of the model's dimensions.</summary>
    public virtual double[] ToCoefficients()
    {
        double[] means = [.. Packed], full = new double[Layout.FullLength];
        Layout.Unweigh(means);
        Layout.Unpack(means, full);
        return full;
    }

    /// <summary>The expected response of one subject.</summary>
    /// <param name="matrix">
    /// A full array; NaN takes the training mean. A <see cref="SymmetricModel"/> of matrices may read only the lower triangle.
    /// </param>
    /// <param name="covariates">The subject's covariates; empty if the model has none.</param>
    /// <param name="offset">The subject's offset.</param>
    /// <exception cref="InputException">A size differs from the model's, or a value in use is infinite.</exception>
    public double PredictOne(ReadOnlySpan<double> matrix, ReadOnlySpan<double> covariates = default, double offset = 0)
    {
        if (matrix.Length != Layout.FullLength)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"The model needs an array of {Layout} entries, not {matrix.Length}.");
        }

        SubjectValues.Require(covariates, 1, CovariateCount, "covariates");
        double term = InnerProduct(matrix) + offset;
        return double.IsFinite(term)
            ? _likelihood.Mean(Linear(term, covariates))
            : throw new InputException(
                InputProblem.NonFinite, $"The matrix or the offset is not finite. Mark a missing entry with NaN.");
    }

    /// <summary>The linear predictor, for a row in the model's layout.</summary>
    internal double Linear(ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset) =>
        Linear(Dot(row, 0) + offset, covariates);

    /// <summary>⟨C, X⟩ for a full array.</summary>
    private protected virtual double InnerProduct(ReadOnlySpan<double> array)
    {
        using var rows = new ModelRows(Basics, needsCopy: true);
        return Dot(rows.Read(array), 0);
    }

    /// <summary>The inner product with the packed entries from <paramref name="start"/> on.</summary>
    private protected double Dot(ReadOnlySpan<double> values, int start)
    {
        ReadOnlySpan<double> coefficients = Packed.AsSpan(start, values.Length);
        double sum = TensorPrimitives.Dot(values, coefficients);
        if (double.IsFinite(sum))
        {
            return sum;
        }

        sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            sum += coefficients[i] == 0 ? 0 : coefficients[i] * (double.IsNaN(values[i]) ? TrainingMean[start + i] : values[i]);
        }

        return sum;
    }

    internal sealed override void PredictRow(
        ReadOnlySpan<double> row, ReadOnlySpan<double> covariates, double offset, Span<double> destination) =>
        destination[0] = _likelihood.Mean(Linear(row, covariates, offset));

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
