namespace SymTensorFast.Selection;

/// <summary>Chooses a transform, by cross-validating the same subjects on the same folds after each.</summary>
internal static class TransformSearch
{
    /// <param name="candidates">How many transforms there are.</param>
    /// <param name="crossValidate">Cross-validates one of them.</param>
    /// <param name="progress">Gets the share of all the work.</param>
    public static CrossValidationResult<RegressionModel> Run(
        int candidates, Func<int, IProgress<double>?, CrossValidationResult<RegressionModel>> crossValidate,
        IProgress<double>? progress)
    {
        CrossValidationResult<RegressionModel>[] results = [.. Enumerable.Range(0, candidates)
            .Select(index => crossValidate(index, progress is null ? null : new Part(progress, index, candidates)))];
        CrossValidationResult<RegressionModel> best = results.MinBy(result => result.Error)!;
        return new(best.Fit, best.Summary with { FoldErrors = [.. results.SelectMany(result => result.FoldErrors)] });
    }

    private sealed class Part(IProgress<double> whole, int index, int count) : IProgress<double>
    {
        public void Report(double value) => whole.Report((index + value) / count);
    }
}
