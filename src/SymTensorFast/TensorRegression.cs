using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Selection;
using SymTensorFast.Solvers;

namespace SymTensorFast;

/// <summary>Fits a model of whichever kind the options ask for. <see cref="SymmetricRegression"/> is the usual case.</summary>
/// <remarks>Any number of threads may call these methods, on the same data or not.</remarks>
public static class TensorRegression
{
    /// <summary>Fits at one penalty.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="options">The penalty and the other settings.</param>
    /// <param name="workspace">Scratch memory to reuse; null to use some for this call alone.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">An option is out of range, or no model can be fitted to the data.</exception>
    public static FitResult<RegressionModel> Fit(
        Dataset data, FitOptions options, Workspace? workspace = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        return Run(options, workspace, worker => FitOn(worker, data, options), cancellation);
    }

    /// <summary>Fits from the largest penalty to the smallest, each fit starting from the one before.</summary>
    /// <inheritdoc cref="Fit"/>
    public static IReadOnlyList<FitResult<RegressionModel>> FitPath(
        Dataset data, PathOptions? options = null, Workspace? workspace = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        return Run(options, workspace, worker => FitPathOn(worker, data, options), cancellation);
    }

    /// <summary>
    /// Chooses the penalty, shrinkage and rank with the least held-out deviance, and fits all subjects with them.
    /// </summary>
    /// <param name="data">The subjects.</param>
    /// <param name="options">What to choose among, and the folds.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">
    /// An option is out of range, or no model can be fitted to the data or to a fold.
    /// </exception>
    public static CrossValidationResult<RegressionModel> CrossValidate(
        Dataset data, CrossValidationOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        return Run(options, null, worker => CrossValidateOn(worker, data, options, progress), cancellation);
    }

    /// <summary>As <see cref="Fit"/>, with the threads and cancellation of a worker that the caller holds.</summary>
    internal static FitResult<RegressionModel> FitOn(Worker worker, Dataset data, FitOptions options)
    {
        OptionChecks.Require(options, data, [options.FixedRank], [options.Penalty], [options.Shrinkage]);
        return WithData(worker, data, options, all =>
        {
            Fitter fitter = CreateFitter(all, options, options.Shrinkage, worker);
            SolverReport report = fitter.Fit(options.Penalty, Rule(options));
            return FitReport.Of(fitter, fitter.Finish(report, options.Penalty, Rule(options)), options.Penalty, all.Warnings);
        });
    }

    /// <summary>As <see cref="FitPath"/>, on a worker that the caller holds.</summary>
    internal static FitResult<RegressionModel>[] FitPathOn(Worker worker, Dataset data, PathOptions options)
    {
        OptionChecks.Require(options, data, [options.FixedRank], options.Penalties, [options.Shrinkage]);
        return WithData(worker, data, options, all =>
        {
            Fitter fitter = CreateFitter(all, options, options.Shrinkage, worker);
            double[] penalties = options.Penalties is null
                ? PenaltyGrid.From(
                    Fitter.LargestPenalty(fitter.Problem, fitter.Setting, Rule(options), worker), PenaltyGrid.UsualLevels)
                : PenaltyGrid.Falling(options.Penalties);
            fitter.StartEmpty();
            return Array.ConvertAll(penalties, penalty =>
            {
                SolverReport report = fitter.Setting.Restarts
                    ? fitter.Fit(penalty, Rule(options))
                    : fitter.Solve(penalty, Rule(options));
                double[] penalised = [.. fitter.Iterate.State];
                FitResult<RegressionModel> fit =
                    FitReport.Of(fitter, fitter.Finish(report, penalty, Rule(options)), penalty, all.Warnings);
                penalised.CopyTo(fitter.Iterate.State);
                return fit;
            });
        });
    }

    /// <summary>As <see cref="CrossValidate"/>, on a worker that the caller holds.</summary>
    internal static CrossValidationResult<RegressionModel> CrossValidateOn(
        Worker worker, Dataset data, CrossValidationOptions options, IProgress<double>? progress = null)
    {
        int[] ranks = options.RanksToTry;
        OptionChecks.Require(options, data, ranks, options.Penalties, options.Shrinkages);
        return WithData(worker, data, options, all => CrossValidation.Run(all, data.Subjects, options, ranks, progress, worker));
    }

    private static StoppingRule Rule(RegressionOptions options) => new(options.Tolerance, options.MaxIterations);

    private static Fitter CreateFitter(CheckedData all, RegressionOptions options, double shrinkage, Worker worker)
    {
        var setting = new Setting(options, options.FixedRank, shrinkage);
        return Fitter.Create(Problem.Of(all.Training, SolverChoice.Sample(setting, all.Training), worker), setting, worker);
    }

    private static T WithData<T>(Worker worker, Dataset data, RegressionOptions options, Func<CheckedData, T> job)
    {
        using PackedStorage.Lease lease = data.Matrices.Storage.Acquire();
        using Arena.Scope scope = worker.Arena.Open();
        var all = new CheckedData(data, options.Family, worker, options.Tangent);
        using TensorStack? tangents = options.Tangent ? all.Training.Stack : null;
        return job(all);
    }

    private static T Run<T>(RegressionOptions options, Workspace? workspace, Func<Worker, T> job, CancellationToken cancellation)
    {
        using Workspace? own = workspace is null ? new Workspace() : null;
        return (workspace ?? own!).Run(options.MaxThreads, job, cancellation);
    }
}
