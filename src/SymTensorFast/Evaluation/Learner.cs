using SymTensorFast.Execution;
using SymTensorFast.Jobs;

namespace SymTensorFast.Evaluation;

/// <summary>The procedure under evaluation: tune on the training subjects, fit them, and predict the others.</summary>
internal static class Learner
{
    /// <summary>The model, and the covariates alone.</summary>
    public static FoldOutcome Learn(Split split, CrossValidationOptions options, Worker worker)
    {
        CrossValidationResult<RegressionModel> tuned = TensorRegression.CrossValidateOn(worker, split.Training, options);
        RegressionModel model = tuned.Model;
        var covariatesOnly = new FoldPrediction(split.PredictFromCovariates(options.Family, worker), Edges: 0);

        // An empty model must tie with the covariates to the last bit.
        FoldPrediction own = covariatesOnly;
        if (model.LinearParts.Any(part => part.ToCoefficients().AsSpan().ContainsAnyExcept(0)))
        {
            own = new FoldPrediction(new double[split.HeldOut.Response.Length], EdgeCount.Of(model));
            model.Predict(split.HeldOut.Matrices, split.HeldOut.Covariates, own.Values, split.HeldOut.Offset);
        }

        return new FoldOutcome([own, covariatesOnly], tuned.Fit.Converged, split.UnusedCovariates);
    }

    /// <summary>A record's text names every public setting, but not the contents of its lists.</summary>
    public static void Describe(CrossValidationOptions options, Fingerprint print) => print
        .Add((options with { MaxThreads = 0 }).ToString())
        .Add<int>([.. options.Ranks ?? []])
        .Add<int>([.. options.TuckerRanks ?? []])
        .Add<double>([.. options.Penalties ?? []])
        .Add<double>([.. options.Shrinkages])
        .Add<int>([.. options.Strata ?? []])
        .Add<int>([.. options.Groups ?? []]);
}
