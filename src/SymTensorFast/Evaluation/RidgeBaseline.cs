using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Losses;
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
        var all = new CheckedData(split.Training, options.Family, worker, options.Tangent);
        using TensorStack? tangents = options.Tangent ? all.Training.Stack : null;
        int folds = Math.Min(options.Folds, MostFolds);
        double shrinkage =
            Tune(all, options with { Folds = folds, Repeats = Math.Min(options.Repeats, MostFolds / folds) }, worker).Shrinkage;
        return (shrinkage, double.IsFinite(shrinkage)
            ? Predict(all.Training, shrinkage, split, worker)
            : split.PredictFromCovariates(options.Family, worker));
    }

    /// <summary>The shrinkage with the least held-out deviance; infinite if the covariates alone do best.</summary>
    public static RidgeTuning Tune(CheckedData all, CrossValidationOptions options, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var plan = new FoldPlan(all, all.Data.Subjects, options);
        using var set =
            new FoldSet(all.Data, Problem.Of(all.Training, [], worker), plan, options.Shortcuts, RidgePath.Tolerance, worker);
        return RidgePath.Follow(set, worker).MinBy(tuning => tuning.Error)!;
    }

    public static double[] Predict(TrainingSet training, double shrinkage, Split split, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Loss loss = Problem.Of(training, [], worker).CreateLoss(worker);
        ReadOnlySpan<double> coefficients = new RidgeSolver(loss, worker.Arena)
            .Solve(worker.Arena.Take<double>(loss.Length), shrinkage, FinalTolerance, out double[] effects);
        using TensorStack? tangents = training.Tangent?.Transform((SymmetricStack)split.HeldOut.Matrices, worker);
        Span<double> etas =
            Predictors.Of(split.HeldOut.With(tangents), training.Outcome, training.Moments.Mean, coefficients, effects, worker);
        return [.. etas.ToArray().Select(training.Outcome.Likelihood.Mean)];
    }
}
