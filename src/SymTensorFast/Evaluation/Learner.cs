using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Transforms;

namespace SymTensorFast.Evaluation;

/// <summary>The procedure under evaluation: tune on the training subjects, fit them, and predict the others.</summary>
internal static class Learner
{
    /// <summary>The model and the covariates alone, and the version that the model was fitted to.</summary>
    /// <param name="versions">The same subjects after each transform that may be chosen.</param>
    /// <param name="options">The procedure.</param>
    /// <param name="worker">The threads to use.</param>
    public static (FoldOutcome Outcome, Split Chosen) Learn(Split[] versions, CrossValidationOptions options, Worker worker)
    {
        FitResult<RegressionModel> fit = TunedFit.On(worker, [.. versions.Select(version => version.Training)], options).Fit;
        RegressionModel model = fit.Model;
        Split split = versions.Single(version => StackOrigin.Of(version.Training.Matrices).Applied.Kind == model.Transform);
        var covariatesOnly = new FoldPrediction(split.PredictFromCovariates(options.Family, worker), Edges: 0);

        // An empty model must tie with the covariates to the last bit.
        FoldPrediction own = covariatesOnly;
        if (model.LinearParts.Any(part => part.ToCoefficients().AsSpan().ContainsAnyExcept(0)))
        {
            own = new FoldPrediction(new double[split.HeldOut.Response.Length], EdgeCount.Of(model));
            model.Predict(split.HeldOut.Matrices, split.HeldOut.Covariates, own.Values, split.HeldOut.Offset);
        }

        return (new FoldOutcome([own, covariatesOnly], fit.Converged, split.UnusedCovariates), split);
    }

    /// <summary>A record's text names every public setting, but not the contents of its lists.</summary>
    public static void Describe(CrossValidationOptions options, Fingerprint print) => print
        .Add((options with { MaxThreads = 0 }).ToString())
        .Add<int>([.. options.Ranks ?? []])
        .Add<int>([.. options.TuckerRanks ?? []])
        .Add<double>([.. options.Penalties ?? []])
        .Add<double>([.. options.Shrinkages])
        .Add<int>([.. options.Sizes ?? []])
        .Add<int>([.. options.Strata ?? []])
        .Add<int>([.. options.Groups ?? []]);
}
