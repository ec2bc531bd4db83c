using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Selection;
using SymTensorFast.Solvers;

namespace SymTensorFast;

/// <summary>Fits sparse symmetric regression: a few sparse sub-networks that predict the response.</summary>
/// <remarks>Any number of threads may call these methods, on the same data or not.</remarks>
public static class SymmetricRegression
{
    /// <summary>Fits at one penalty, from the spectral start.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="options">The penalty and the other settings.</param>
    /// <param name="workspace">Scratch memory to reuse; null to use some for this call alone.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">An option is out of range, or no model can be fitted to the data.</exception>
    public static FitResult Fit(Dataset data, FitOptions options, Workspace? workspace = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        OptionChecks.Require(options, data.Matrices.Regions, [options.Rank], [options.Penalty], [options.Shrinkage]);
        return Run(data, options, workspace, worker =>
        {
            (SymmetricFitter fitter, List<string> warnings) = Prepare(data, options, options.Shrinkage, worker);
            fitter.StartSpectral();
            return FitReport.Of(fitter, fitter.Solve(options.Penalty, Rule(options)), options.Family, options.Penalty, warnings);
        }, cancellation);
    }

    /// <summary>Fits from the largest penalty to the smallest, each fit starting from the one before.</summary>
    /// <inheritdoc cref="Fit"/>
    public static IReadOnlyList<FitResult> FitPath(
        Dataset data, PathOptions? options = null, Workspace? workspace = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        OptionChecks.Require(options, data.Matrices.Regions, [options.Rank], options.Penalties, [options.Shrinkage]);
        return Run(data, options, workspace, worker =>
        {
            (SymmetricFitter fitter, List<string> warnings) = Prepare(data, options, options.Shrinkage, worker);
            double[] penalties = options.Penalties is null
                ? PenaltyGrid.From(fitter.LargestPenalty(Rule(options)), PenaltyGrid.UsualLevels)
                : PenaltyGrid.Falling(options.Penalties);
            fitter.StartEmpty();
            return Array.ConvertAll(
                penalties, penalty => FitReport.Of(fitter, fitter.Solve(penalty, Rule(options)), options.Family, penalty, warnings));
        }, cancellation);
    }

    /// <summary>Chooses the penalty, shrinkage and rank with the least held-out deviance, and fits all subjects with them.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="options">What to choose among, and the folds.</param>
    /// <param name="progress">Gets the share of the work that is done, from any thread but never from two at once.</param>
    /// <param name="cancellation">Checked at every pass over the data.</param>
    /// <exception cref="InputException">An option is out of range, or no model can be fitted to the data or to a fold.</exception>
    public static CrossValidationResult CrossValidate(
        Dataset data, CrossValidationOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        int[] ranks = [.. (options.Ranks ?? [options.Rank]).Distinct().Order()];
        OptionChecks.Require(options, data.Matrices.Regions, ranks, options.Penalties, options.Shrinkages);
        return Run(data, options, null, worker => CrossValidation.Run(data, options, ranks, progress, worker), cancellation);
    }

    private static StoppingRule Rule(RegressionOptions options) => new(options.Tolerance, options.MaxIterations);

    private static (SymmetricFitter Fitter, List<string> Warnings) Prepare(Dataset data, RegressionOptions options, double shrinkage, Worker worker)
    {
        var whole = new CheckedData(data, options.Family, worker);
        int[] sample = SolverChoice.Sample(options.Solver, options.Rank, whole.Data.Subjects, data.Matrices.Regions);
        var problem = Problem.Of(whole.Training, sample, worker);
        return (new SymmetricFitter(problem, new Setting(options.Rank, shrinkage, options.Solver), worker), whole.Warnings);
    }

    private static T Run<T>(Dataset data, RegressionOptions options, Workspace? workspace, Func<Worker, T> job, CancellationToken cancellation)
    {
        using PackedStorage.Lease lease = data.Matrices.Storage.Acquire();
        using Workspace? own = workspace is null ? new Workspace() : null;
        return (workspace ?? own!).Run(options.MaxThreads, job, cancellation);
    }
}
