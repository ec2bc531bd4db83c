using SymTensorFast.Recurrence;

namespace SymTensorFast;

/// <summary>
/// Tells how far a model's sub-networks can be believed. A small model may predict well and still be one of many that would.
/// </summary>
public static class Agreement
{
    /// <summary>Splits the subjects in two, fits each half from its own subjects alone, and compares the two models.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="fit">The settings of every refit; usually those that cross-validation chose.</param>
    /// <param name="options">How the halves are drawn.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">An option is out of range, or no pair of halves can be fitted.</exception>
    public static AgreementResult Measure(
        Dataset data,
        FitOptions fit,
        AgreementOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(fit);
        options ??= new();
        Require(fit, options);
        return Halves.Use(
            data,
            fit,
            options.Strata,
            options.Groups,
            (halves, worker) => new AgreementRun(halves, options.Pairs, progress).Run(worker),
            cancellation);
    }

    /// <summary>
    /// The forward pattern (Haufe et al. 2014): each entry's covariance with the model's score ⟨C, X⟩, once the
    /// covariates are taken out of that score. The coefficients say what is enough to predict; the pattern says what goes
    /// with the prediction.
    /// </summary>
    /// <param name="data">The subjects. Their matrices go through the model's transform first.</param>
    /// <param name="model">A model of such matrices.</param>
    /// <param name="maxThreads">The most threads that work at once; 0 is one a core. It never changes a result.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>For each output in turn, a full row-major array of the model's dimensions.</returns>
    /// <exception cref="InputException">The matrices are not of the model's size and kind.</exception>
    public static double[] Pattern(
        Dataset data, RegressionModel model, int maxThreads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        if (!data.Matrices.Layout.Matches(model.Layout))
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The model's arrays ({model.Layout}) differ in size or kind from these ({data.Matrices.Layout}). "
                + $"Give the same.");
        }

        return [.. ModelReading.Of(data, model, maxThreads, cancellation).Pattern.SelectMany(output => output)];
    }

    internal static void Require(RegressionOptions fit, AgreementOptions options)
    {
        if (options.Pairs is < 1 or > AgreementOptions.MostPairs)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The number of pairs of halves is {options.Pairs}. Give from 1 to {AgreementOptions.MostPairs}.");
        }

        if (fit.Method != Method.Symmetric)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Agreement compares sub-networks, which only the symmetric method has. Leave it out, or use that method.");
        }
    }
}
