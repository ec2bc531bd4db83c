using SymTensorFast.Execution;

namespace SymTensorFast.Losses;

/// <summary>
/// The mean loss as a function of the coefficients alone: the intercept and covariate effects are solved for. It is all
/// that a solver knows of the data. Coefficients are a padded packed row an output, each multiplied by the number of entries that
/// it stands for; the gradient is in the same layout, not multiplied.
/// </summary>
internal abstract class Loss(TrainingSet training)
{
    public TrainingSet Training => training;

    /// <summary>The relative rounding error of a value.</summary>
    public virtual double Rounding => training.Stack.Precision == Precision.Double ? 1e-14 : 2e-7;

    /// <summary>How many coefficients there are, padding included.</summary>
    public int Length => training.Outcome.Outputs * training.Layout.PaddedLength;

    /// <summary>How many linear predictors <see cref="Evaluate"/> writes.</summary>
    public abstract int PredictorCount { get; }

    /// <summary>
    /// For each output, the intercept and then one effect a covariate, for the matrices and covariates as given.
    /// </summary>
    public double[] ToOriginalEffects(ReadOnlySpan<double> effects, ReadOnlySpan<double> coefficients)
    {
        List<double> original = [];
        double[] raw = new double[training.Outcome.Basis.Count];
        for (int output = 0, length = training.Layout.PaddedLength; output < training.Outcome.Outputs; output++)
        {
            training.ToRawEffects(
                effects.Slice(output * raw.Length, raw.Length), coefficients.Slice(output * length, length), raw);
            original.AddRange(training.Outcome.Basis.ToOriginal(raw));
        }

        return [.. original];
    }

    /// <summary>Turns packed entries into coefficients, by <see cref="Data.Layout.Weigh"/>.</summary>
    public ReadOnlySpan<double> Weigh(ReadOnlySpan<double> entries, Span<double> destination)
    {
        entries.CopyTo(destination);
        for (int start = 0, length = training.Layout.PaddedLength; start < Length; start += length)
        {
            training.Layout.Weigh(destination.Slice(start, length));
        }

        return destination;
    }

    /// <summary>The inverse of <see cref="Weigh"/>.</summary>
    public ReadOnlySpan<double> Unweigh(ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        coefficients.CopyTo(destination);
        for (int start = 0, length = training.Layout.PaddedLength; start < Length; start += length)
        {
            training.Layout.Unweigh(destination.Slice(start, length));
        }

        return destination;
    }

    /// <param name="coefficients">Where to evaluate.</param>
    /// <param name="effects">A guess on entry, the solution on return.</param>
    /// <param name="predictors">Receives the linear predictors, for families whose curvature depends on them.</param>
    /// <param name="gradient">Receives the gradient.</param>
    /// <returns>
    /// The value, and whether the gradient is exact. It is taken in the same pass, before the effects are solved for, so
    /// it is only close if they then moved; a second call makes it exact.
    /// </returns>
    public abstract (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, Span<double> effects, Buffer<double> predictors, Span<double> gradient);

    /// <summary>Multiplies coefficients by the covariance of the matrices' entries, given the covariates.</summary>
    public abstract void MultiplyByCovariance(ReadOnlySpan<double> coefficients, Span<double> destination);
}
