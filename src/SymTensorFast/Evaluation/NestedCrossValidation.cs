using SymTensorFast.Evaluation;
using SymTensorFast.Jobs;

namespace SymTensorFast;

/// <summary>
/// Tells how well the whole procedure, tuning included, predicts new subjects, and whether a simpler one does as well.
/// </summary>
public static class NestedCrossValidation
{
    /// <summary>Learns everything inside each training fold, and scores it on the subjects that were left out.</summary>
    /// <param name="data">The subjects. None may have a weight of 0.</param>
    /// <param name="options">The procedure, the folds and the permutations.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">
    /// An option is out of range, or no model can be fitted to the data or to a fold.
    /// </exception>
    public static EvaluationResult Evaluate(
        Dataset data, EvaluationOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default) =>
        EvaluateWith(data, options ?? new(), new JobRunner(null, progress), cancellation);

    /// <summary>Corrects several outcomes' p-values for their number, by the largest statistic of each permutation.</summary>
    /// <remarks>
    /// Outcomes with the same subjects, groups and seed are permuted alike, so related ones cost less than Bonferroni's
    /// correction does. Others are permuted apart, which errs towards larger p-values.
    /// </remarks>
    /// <param name="results">One an outcome, all with the same number of permutations and repeats.</param>
    /// <exception cref="InputException">Their numbers of permutations differ, or are 0.</exception>
    public static double[] FamilywisePValues(IReadOnlyList<EvaluationResult> results)
    {
        ArgumentNullException.ThrowIfNull(results);
        return results.All(result => result.PValue is not null && result.PermutedGains.Count == results[0].PermutedGains.Count)
            ? PermutationTest.Familywise(results)
            : throw new InputException(
                InputProblem.InvalidOption, $"Family-wise p-values need the same number of permutations, 1 or more, for all.");
    }

    internal static EvaluationResult EvaluateWith(
        Dataset data, EvaluationOptions options, JobRunner runner, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options.Tuning);
        CrossValidationOptions tuning = options.Tuning;
        using var workspace = new Workspace();
        return workspace.Run(tuning.MaxThreads, worker =>
        {
            using var stacks = new TransformedStacks(data.Matrices, tuning.Transform, worker);
            var run = new EvaluationJob(data, stacks, options, worker);
            return EvaluationSummary.Of(run, runner.Run(run.Job, worker), worker);
        }, cancellation);
    }
}
