using SymTensorFast.Execution;

namespace SymTensorFast.Evaluation;

/// <summary>A fit of all subjects, and the search behind it if there was anything to choose.</summary>
internal sealed record TunedFit(FitResult<RegressionModel> Fit, CrossValidationResult<RegressionModel>? Selection)
{
    /// <param name="worker">The threads to use.</param>
    /// <param name="versions">The same subjects after each transform that may be chosen.</param>
    /// <param name="options">What to choose among. With nothing to choose, there are no folds.</param>
    public static TunedFit On(Worker worker, Dataset[] versions, CrossValidationOptions options)
    {
        if (options.OnlyFit is { } only)
        {
            return new(TensorRegression.FitOn(worker, versions.Single(), only), null);
        }

        CrossValidationResult<RegressionModel> selection = TensorRegression.CrossValidateOn(worker, versions, options);
        return new(selection.Fit, selection);
    }
}
