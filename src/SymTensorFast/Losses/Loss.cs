using SymTensorFast.Execution;

namespace SymTensorFast.Losses;

/// <summary>
/// The mean loss as a function of the coefficients alone: the intercept and covariate effects are solved for. It is all
/// that a solver knows of the data. Coefficients are a padded packed row, each multiplied by the number of entries that
/// it stands for; the gradient is in the same layout, not multiplied.
/// </summary>
internal abstract class Loss(TrainingSet training)
{
    public TrainingSet Training => training;

    /// <summary>The relative rounding error of a value.</summary>
    public abstract double Rounding { get; }

    /// <summary>How many linear predictors <see cref="Evaluate"/> writes.</summary>
    public abstract int PredictorCount { get; }

    /// <summary>The effects where every coefficient is zero.</summary>
    public virtual ReadOnlySpan<double> NullEffects => training.Outcome.NullEffects;

    /// <summary>The intercept, then one effect a covariate, for the matrices and covariates as given.</summary>
    public virtual double[] ToOriginalEffects(ReadOnlySpan<double> effects, ReadOnlySpan<double> coefficients)
    {
        double[] raw = new double[effects.Length];
        training.ToRawEffects(effects, coefficients, raw);
        return training.Outcome.Basis.ToOriginal(raw);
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
