using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
using SymTensorFast.Selection;
using SymTensorFast.Solvers;

namespace SymTensorFast.Evaluation;

/// <summary>Ridge regression on every entry of the matrices: the model without its low rank and its L1 penalty.</summary>
internal static class RidgeBaseline
{
    private const double FinalTolerance = 1e-3;

    /// <summary>Tunes on the training subjects, fits them, and predicts others; null if it would ignore the matrices.</summary>
    public static FoldPrediction? Learn(TrainingProblem all, CrossValidationOptions options, Dataset heldOut, Worker worker)
    {
        double shrinkage = Tune(all, options, worker).Shrinkage;
        int edges = EdgeCount.Of(all.Layout, Enumerable.Range(0, all.Layout.Length));
        return double.IsFinite(shrinkage) ? new(Predict(all, shrinkage, heldOut, worker), edges) : null;
    }

    /// <summary>The shrinkage with the least held-out deviance; infinite if the covariates alone do best.</summary>
    public static RidgeTuning Tune(TrainingProblem all, CrossValidationOptions options, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        using var folds = new FoldSet(all, new FoldPlan(all, options), options, RidgePath.Tolerance, worker);
        return RidgePath.Follow(folds, int.MaxValue, worker).MinBy(tuning => tuning.Error)!;
    }

    public static double[] Predict(TrainingProblem training, double shrinkage, Dataset heldOut, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var loss = Loss.For(training, worker);
        var solver = new RidgeSolver(loss, worker.Arena);
        solver.Solve(worker.Arena.Take<double>(loss.Length), shrinkage, new StoppingRule(FinalTolerance, int.MaxValue));
        return Predictors.Means(heldOut, training, solver.Coefficients, solver.Effects, worker);
    }
}
