using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Selection;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;
using SymTensorFast.Transforms;

namespace SymTensorFast;

/// <summary>Fits a model of whichever kind the options ask for. <see cref="SymmetricRegression"/> is the usual case.</summary>
/// <remarks>Any number of threads may call these methods, on the same data or not.</remarks>
public static class TensorRegression
{
    private const int UsualEvaluations = 15;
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
        FitResult<RegressionModel> fit = Run(options, workspace, Job, cancellation);
        options.Progress?.Report(1);
        return fit;

        FitResult<RegressionModel> Job(Worker worker)
        {
            // How many evaluations a fit takes is not known ahead, so the share only nears 1.
            double evaluations = 0;
            worker.OnEvaluation = options.Progress is { } progress
                ? () => progress.Report(++evaluations / (evaluations + UsualEvaluations))
                : null;
            return FitOn(worker, data, options);
        }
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
        return WithProblem(worker, data, options, problem =>
        {
            Fitter fitter = CreateFitter(problem, options, options.Shrinkage, worker, SizeLimit.Of(options));
            SolverReport report = options.StartFrom is { } earlier
                ? fitter.FitFrom(new ModelStart(earlier), options.Penalty, Rule(options))
                : fitter.FitRoundedFirst(options.Penalty, Rule(options));
            return FitReport.Of(fitter, fitter.Finish(report, options.Penalty, Rule(options)), options.Penalty, []);
        });
    }

    /// <summary>As <see cref="FitPath"/>, on a worker that the caller holds.</summary>
    internal static FitResult<RegressionModel>[] FitPathOn(Worker worker, Dataset data, PathOptions options)
    {
        OptionChecks.Require(options, data, [options.FixedRank], options.Penalties, [options.Shrinkage]);
        StoppingRule rule = Rule(options);
        return WithProblem(worker, data, options, problem =>
        {
            Fitter fitter = CreateFitter(problem, options, options.Shrinkage, worker);
            double[] penalties = options.Penalties is null
                ? PenaltyGrid.From(Fitter.LargestPenalty(fitter.Problem, fitter.Setting, rule, worker), PenaltyGrid.UsualLevels)
                : PenaltyGrid.Falling(options.Penalties);
            fitter.Begin(WarmStart.Empty);
            return Array.ConvertAll(penalties, penalty =>
            {
                SolverReport report = fitter.Setting.Restarts ? fitter.Fit(penalty, rule) : fitter.Solve(penalty, rule);
                Checkpoint unfinished = fitter.Save();
                FitResult<RegressionModel> fit = FitReport.Of(fitter, fitter.Finish(report, penalty, rule), penalty, []);
                fitter.Restore(unfinished);
                return fit;
            });
        });
    }

    /// <summary>As <see cref="CrossValidate"/>, on a worker that the caller holds.</summary>
    internal static CrossValidationResult<RegressionModel> CrossValidateOn(
        Worker worker, Dataset data, CrossValidationOptions options, IProgress<double>? progress = null)
    {
        OptionChecks.Require(options, data, options.RanksToTry, options.Penalties, options.Shrinkages);
        if (options.Transform != Transform.Auto)
        {
            return WithProblem(worker, data, options, problem => CrossValidation.Run(problem, options, progress, worker));
        }

        Transform[] suitable = StackTransform.Suitable(data.Matrices, worker.Threads, worker.Cancellation);
        return TransformSearch.Run(
            suitable.Length,
            (index, part) => CrossValidateOn(worker, data, options with { Transform = suitable[index] }, part),
            progress);
    }

    /// <summary>Chooses among versions of the same subjects too, each of which has been through a transform, or none.</summary>
    internal static CrossValidationResult<RegressionModel> CrossValidateOn(
        Worker worker, IReadOnlyList<Dataset> versions, CrossValidationOptions options, IProgress<double>? progress = null) =>
        TransformSearch.Run(
            versions.Count,
            (index, part) => CrossValidateOn(worker, versions[index], options with { Transform = Transform.None }, part),
            progress);

    private static StoppingRule Rule(RegressionOptions options) => new(options.Tolerance, options.MaxIterations);

    private static Fitter CreateFitter(
        TrainingProblem problem, RegressionOptions options, double shrinkage, Worker worker, SizeLimit? size = null)
    {
        var setting = new Setting(options, options.FixedRank, shrinkage) { Size = size };
        bool wantsAll = options is FitOptions { StartFrom: null } && options.Shortcuts.HasFlag(Shortcuts.Rounding);
        return new Fitter(Rounding.WithPanels(problem, setting, wantsAll, null, worker), setting, worker);
    }

    private static T WithProblem<T>(Worker worker, Dataset data, RegressionOptions options, Func<TrainingProblem, T> job)
    {
        using TensorStack? transformed = options.Transform == Transform.None
            ? null
            : StackTransform.Apply(data.Matrices, options.Transform, worker.Threads, worker.Cancellation);
        data = transformed is null ? data : data.With(transformed);
        using PackedStorage.Lease lease = data.Matrices.Storage.Acquire();
        using Arena.Scope scope = worker.Arena.Open();
        using var problem = TrainingProblem.Checked(data, options.Family, worker, options.Tangent);
        return job(problem);
    }

    private static T Run<T>(RegressionOptions options, Workspace? workspace, Func<Worker, T> job, CancellationToken cancellation)
    {
        using Workspace? own = workspace is null ? new Workspace() : null;
        return (workspace ?? own!).Run(options.MaxThreads, job, cancellation);
    }
}
