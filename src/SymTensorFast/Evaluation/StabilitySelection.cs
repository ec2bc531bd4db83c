using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Recurrence;

namespace SymTensorFast;

/// <summary>Tells which connections to believe, by refitting on random halves of the subjects.</summary>
public static class StabilitySelection
{
    private const int MostSubsamples = 1_000_000;

    /// <summary>Splits the subjects in two again and again, and fits each half afresh.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="fit">The settings of every refit; usually those that cross-validation chose.</param>
    /// <param name="options">How the halves are drawn.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">An option is out of range, or no model can be fitted to most halves.</exception>
    public static StabilityResult Run(
        Dataset data,
        FitOptions fit,
        StabilityOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default) =>
        RunWith(data, fit, options ?? new(), new JobRunner(null, progress), cancellation);

    internal static void Require(Dataset data, RegressionOptions fit, StabilityOptions options)
    {
        if (options.Subsamples is < 2 or > MostSubsamples)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"The number of subsamples is {options.Subsamples}. Give from 2 to {MostSubsamples}.");
        }

        if (fit.Method != Method.Symmetric || fit.Family == Family.Multinomial || data.HasSeveralResponses
            || !data.Matrices.Layout.IsTriangle)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"Stability selection is for the symmetric method, with one response and one matrix a subject. Leave it out.");
        }
    }

    internal static StabilityResult RunWith(
        Dataset data, FitOptions fit, StabilityOptions options, JobRunner runner, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(fit);
        Require(data, fit, options);
        return Halves.Use(data, fit, options.Strata, options.Groups, Refit, cancellation);

        StabilityResult Refit(Halves halves, Worker worker)
        {
            var run = new StabilityJob(data, fit, options.Subsamples, halves);
            return run.Summarise(runner.Run(run.Job, worker));
        }
    }
}
