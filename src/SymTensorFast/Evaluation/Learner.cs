using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Jobs;
using SymTensorFast.Models;

namespace SymTensorFast.Evaluation;

/// <summary>The procedure under evaluation: tune on the training subjects, fit them, and predict the others.</summary>
internal static class Learner
{
    public static void Check(Dataset data, CrossValidationOptions options) =>
        OptionChecks.Require(options, data.Matrices.Regions, Ranks(options), options.Penalties, options.Shrinkages);

    public static void Check(Dataset data, FitOptions options) =>
        OptionChecks.Require(options, data.Matrices.Regions, [options.Rank], [options.Penalty], [options.Shrinkage]);

    public static T Run<T>(Dataset data, RegressionOptions options, Func<Worker, T> job, CancellationToken cancellation)
    {
        using PackedStorage.Lease lease = data.Matrices.Storage.Acquire();
        using var workspace = new Workspace();
        return workspace.Run(options.MaxThreads, job, cancellation);
    }

    public static FitResult Fit(Dataset data, FitOptions options, Worker worker) =>
        SymmetricRegression.Fit(data, options with { MaxThreads = worker.Threads }, null, worker.Cancellation);

    public static (Choice Choice, double[] Predictions) Learn(Split split, CrossValidationOptions options, Worker worker)
    {
        CrossValidationResult tuned =
            SymmetricRegression.CrossValidate(split.Training, options with { MaxThreads = worker.Threads }, null, worker.Cancellation);
        SymmetricModel model = tuned.Model;
        double[] predictions = new double[split.HeldOut.Subjects];
        model.Predict(split.HeldOut.Matrices, split.HeldOut.Covariates, predictions, split.HeldOut.Offset);
        return (new Choice(tuned.Rank, model.Shrinkage, model.Penalty, model.Weights.IsEmpty, tuned.Fit.Converged), predictions);
    }

    /// <summary>A record's text names every public setting, but not the contents of its lists.</summary>
    public static void Describe(CrossValidationOptions options, Fingerprint print) => print
        .Add((options with { MaxThreads = 0 }).ToString())
        .Add<int>([.. options.Ranks ?? []])
        .Add<double>([.. options.Penalties ?? []])
        .Add<double>([.. options.Shrinkages])
        .Add<int>([.. options.Strata ?? []])
        .Add<int>([.. options.Groups ?? []]);

    private static int[] Ranks(CrossValidationOptions options) => [.. (options.Ranks ?? [options.Rank]).Distinct().Order()];
}
