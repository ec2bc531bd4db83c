using SymTensorFast.Jobs;

namespace SymTensorFast.IO;

/// <summary>
/// Long work that keeps its progress in a file, so that the same call picks up where an interrupted one stopped.
/// </summary>
public static class Resumable
{
    /// <summary>As <see cref="NestedCrossValidation"/>, with the same result however often it is interrupted.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="options">The procedure, the folds and the permutations.</param>
    /// <param name="journal">The file. It is started afresh if the data or settings have changed, and removed at the end.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">
    /// The evaluation cannot work, or the file cannot be written or is not a journal.
    /// </exception>
    public static EvaluationResult Evaluate(
        Dataset data,
        EvaluationOptions options,
        string journal,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentException.ThrowIfNullOrEmpty(journal);
        using var file = new FileJournal(journal);
        EvaluationResult result = NestedCrossValidation.EvaluateWith(data, options, new JobRunner(file, progress), cancellation);
        file.Delete();
        return result;
    }
}
