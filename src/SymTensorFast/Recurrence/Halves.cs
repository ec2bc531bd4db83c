using SymTensorFast.Data;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Selection;
using SymTensorFast.Transforms;

namespace SymTensorFast.Recurrence;

/// <summary>Random splits of the subjects in two, and a fit to each half. Halves 2k and 2k + 1 complement each other.</summary>
internal sealed class Halves
{
    private readonly TrainingProblem _all;
    private readonly FitOptions _fit;

    private Halves(Dataset data, FitOptions fit, CrossValidationOptions splitting, Worker worker)
    {
        _all = TrainingProblem.Checked(data, fit.Family, worker);
        _fit = fit;
        Splitting = splitting;

        // Labels that allow no split are refused here, and not in a task.
        Subjects(0);
    }

    public CrossValidationOptions Splitting { get; }

    public int Regions => _all.Data.Matrices.Dimensions[0];

    public int MostAtOnce => MemoryBudget.FitsAtOnce(_all.Data);

    /// <summary>Checks the settings, and runs some work on the halves with the fit's threads.</summary>
    public static T Use<T>(
        Dataset data,
        FitOptions fit,
        IReadOnlyList<int>? strata,
        IReadOnlyList<int>? groups,
        Func<Halves, Worker, T> work,
        CancellationToken cancellation)
    {
        OptionChecks.Require(fit, data, [fit.Rank], [fit.Penalty], [fit.Shrinkage]);
        var splitting = new CrossValidationOptions
        {
            Family = fit.Family,
            Folds = 2,
            Strata = strata,
            Groups = groups,
            Seed = fit.Seed,
        };

        // A transform learns nothing from other subjects, so one serves every half.
        using TensorStack transformed = StackTransform.Apply(data.Matrices, fit.Transform, fit.MaxThreads, cancellation);
        using PackedStorage.Lease lease = transformed.Storage.Acquire();
        using var workspace = new Workspace();
        return workspace.Run(
            fit.MaxThreads, worker => work(new Halves(data.With(transformed), fit, splitting, worker), worker), cancellation);
    }

    /// <summary>One half, with only the covariates that its subjects can tell apart.</summary>
    public Dataset Subjects(int half)
    {
        long seed = (long)Streams.Of(Splitting.Seed, Streams.Purpose.Subsample, half / 2).NextBits();
        int[] members = new FoldPlan(_all, Splitting with { Seed = seed }).Split(half % 2).Training;
        return new Split(_all.Data, members, []).Training;
    }

    /// <summary>
    /// Null if these subjects cannot be fitted. It starts from them alone: a start that saw the others would make halves agree.
    /// </summary>
    public FitResult<RegressionModel>? TryFit(Dataset subjects, Worker worker)
    {
        try
        {
            return TensorRegression.FitOn(worker, subjects, _fit);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
