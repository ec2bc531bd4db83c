using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
using SymTensorFast.Selection;
using SymTensorFast.Solvers;

namespace SymTensorFast.Evaluation;

/// <summary>Ridge regression on every entry of the matrices: the model without its low rank and its L1 penalty.</summary>
internal static class RidgeBaseline
{
    /// <summary>Tuning holds every fold at once, so leave-one-out would take memory of the order of n².</summary>
    public const int MostFolds = 25;

    private const double FinalTolerance = 1e-3;

    /// <summary>Tunes on the training subjects, fits them, and predicts the others.</summary>
    public static (double Shrinkage, double[] Predictions) Learn(Split split, CrossValidationOptions options, Worker worker)
    {
        using var all = TrainingProblem.Checked(split.Training, options.Family, worker, options.Tangent);
        int folds = Math.Min(options.Folds, MostFolds);
        double shrinkage =
            Tune(all, options with { Folds = folds, Repeats = Math.Min(options.Repeats, MostFolds / folds) }, worker).Shrinkage;
        return (shrinkage, double.IsFinite(shrinkage)
            ? Predict(all, shrinkage, split, worker)
            : split.PredictFromCovariates(options.Family, worker));
    }

    /// <summary>The shrinkage with the least held-out deviance; infinite if the covariates alone do best.</summary>
    public static RidgeTuning Tune(TrainingProblem all, CrossValidationOptions options, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        using var folds = new FoldSet(all, new FoldPlan(all, options), options, RidgePath.Tolerance, worker);
        return RidgePath.Follow(folds, int.MaxValue, worker).MinBy(tuning => tuning.Error)!;
    }

    public static double[] Predict(TrainingProblem training, double shrinkage, Split split, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var loss = Loss.For(training, worker);
        var solver = new RidgeSolver(loss, worker.Arena);
        solver.Solve(worker.Arena.Take<double>(loss.Length), shrinkage, new StoppingRule(FinalTolerance, int.MaxValue));
        using TensorStack? tangents = training.Tangent?.Transform((SymmetricStack)split.HeldOut.Matrices, worker);
        return Predictors.Means(split.HeldOut.With(tangents), training, solver.Coefficients, solver.Effects, worker);
    }
}
