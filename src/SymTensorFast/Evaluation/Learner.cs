using SymTensorFast.Execution;
using SymTensorFast.Jobs;

namespace SymTensorFast.Evaluation;

/// <summary>The procedure under evaluation: tune on the training subjects, fit them, and predict the others.</summary>
internal static class Learner
{
    public static (Choice Choice, double[] Predictions) Learn(Split split, CrossValidationOptions options, Worker worker)
    {
        CrossValidationResult<RegressionModel> tuned = TensorRegression.CrossValidateOn(worker, split.Training, options);
        RegressionModel model = tuned.Model;
        double[] predictions = new double[split.HeldOut.Response.Length];
        model.Predict(split.HeldOut.Matrices, split.HeldOut.Covariates, predictions, split.HeldOut.Offset);
        bool isEmpty = !model.LinearParts.Any(part => part.ToCoefficients().AsSpan().ContainsAnyExcept(0));
        return (new Choice(tuned.Rank, model.Shrinkage, model.Penalty, isEmpty, tuned.Fit.Converged), predictions);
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
