using SymTensorFast.Execution;
using SymTensorFast.Problems;
using SymTensorFast.Selection;

namespace SymTensorFast.Evaluation;

/// <summary>The baselines that read the matrices, all tuned on the same inner folds.</summary>
internal static class BaselineFits
{
    /// <summary>Tuning holds every fold at once, so leave-one-out would take memory of the order of n².</summary>
    private const int MostFolds = 25;

    /// <summary>Ridge, the lasso and CPM, in that order.</summary>
    public static FoldPrediction[] Learn(Split split, CrossValidationOptions options, Baselines wanted, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        using var all = TrainingProblem.Checked(split.Training, options.Family, worker, options.Tangent);
        using TensorStack? tangents = all.Tangent?.Transform((SymmetricStack)split.HeldOut.Matrices, worker);
        Dataset heldOut = split.HeldOut.With(tangents);
        int folds = Math.Min(options.Folds, MostFolds);
        options = options with { Criterion = default, Folds = folds, Repeats = Math.Min(options.Repeats, MostFolds / folds) };

        FoldPrediction ridge = RidgeBaseline.Learn(all, options, heldOut, worker)
            ?? new(split.PredictFromCovariates(options.Family, worker), Edges: 0);
        if (wanted == Baselines.None)
        {
            return [ridge, FoldPrediction.None, FoldPrediction.None];
        }

        var table = new EdgeTable(all.Data.With(all.Stack), all.Moments.Mean, worker);
        var plan = new FoldPlan(all, options);
        FoldPrediction lasso = wanted.HasFlag(Baselines.Lasso)
            ? new LassoBaseline(table, options.Family, worker).Learn(Enumerable.Range(0, plan.Count).Select(plan.Split), heldOut)
            : FoldPrediction.None;
        FoldPrediction cpm = wanted.HasFlag(Baselines.Cpm)
            ? CpmBaseline.Learn(table, options.Family, heldOut, worker)
            : FoldPrediction.None;
        return [ridge, lasso, cpm];
    }
}
