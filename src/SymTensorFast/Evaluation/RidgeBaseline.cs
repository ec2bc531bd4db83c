using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Models;
using SymTensorFast.Selection;
using SymTensorFast.Solvers;

namespace SymTensorFast.Evaluation;

/// <summary>Ridge regression on every entry of the matrices: the model without its low rank and its L1 penalty.</summary>
internal static class RidgeBaseline
{
    /// <summary>Tuning holds every fold at once, so leave-one-out would take memory of the order of n².</summary>
    public const int MostFolds = 25;

    private const double FoldTolerance = 0.05;
    private const double FinalTolerance = 1e-3;

    /// <summary>The error can rise and fall again above this, while only the strongest pattern of the matrices is fitted.</summary>
    private const double AlwaysTriedDownTo = 0.1;

    /// <summary>Two to a factor of ten. Were the coefficients random, the best would be about (1 - R²) / R².</summary>
    private static readonly double[] Shrinkages = [.. Enumerable.Range(-4, 15).Select(level => Math.Pow(10, -level / 2.0))];

    /// <summary>Tunes on the training subjects, fits them, and predicts the others.</summary>
    public static (double Shrinkage, double[] Predictions) Learn(Split split, CrossValidationOptions options, Worker worker)
    {
        var all = new CheckedData(split.Training, options.Family, worker, options.Tangent);
        using TensorStack? tangents = options.Tangent ? all.Training.Stack : null;
        int folds = Math.Min(options.Folds, MostFolds);
        double shrinkage = Tune(all, options with { Folds = folds, Repeats = Math.Min(options.Repeats, MostFolds / folds) }, worker).Shrinkage;
        return (shrinkage, double.IsFinite(shrinkage)
            ? Predict(all.Training, shrinkage, split, worker)
            : split.PredictFromCovariates(options.Family, worker));
    }

    /// <summary>The shrinkage with the least held-out deviance; infinite if the covariates alone do best.</summary>
    public static RidgeTuning Tune(CheckedData all, CrossValidationOptions options, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var plan = new FoldPlan(all, all.Data.Subjects, options);
        using var set = new FoldSet(all.Data, Problem.Of(all.Training, [], worker), plan, options.Shortcuts, FoldTolerance, worker);
        Fold[] folds = worker.Map(set.Count, set.Get);
        double[][] unknowns = [.. folds.Select(_ => new double[all.Training.Moments.Mean.Length])];
        RidgeTuning best = Score(double.PositiveInfinity, worker.Map(folds.Length, (fold, lane) => folds[fold].CovariatesOnlyError(lane)));
        foreach (double shrinkage in Shrinkages)
        {
            RidgeTuning tried = Score(shrinkage, worker.Map(folds.Length, (fold, lane) =>
            {
                using Arena.Scope inner = lane.Arena.Open();
                var solver = new RidgeSolver(folds[fold].Problem.CreateLoss(lane), lane.Arena);
                return folds[fold].Error(solver.Solve(unknowns[fold], shrinkage, FoldTolerance, out double[] effects), effects, lane);
            }));
            bool gained = tried.Error < 0.999 * best.Error;
            best = tried.Error < best.Error ? tried : best;
            if (!gained && shrinkage <= AlwaysTriedDownTo)
            {
                break;
            }
        }

        return best;

        RidgeTuning Score(double shrinkage, double[] errors) =>
            new(shrinkage, folds.Zip(errors, (fold, error) => fold.Weight * error).Sum() / folds.Sum(fold => fold.Weight), errors);
    }

    public static double[] Predict(TrainingSet training, double shrinkage, Split split, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var solver = new RidgeSolver(new PassLoss(training, worker), worker.Arena);
        ReadOnlySpan<double> coefficients =
            solver.Solve(worker.Arena.Take<double>(training.Moments.Mean.Length), shrinkage, FinalTolerance, out double[] effects);
        double[] terms = new double[split.HeldOut.Subjects];
        using TensorStack? tangents = training.Tangent?.Transform((SymmetricStack)split.HeldOut.Matrices, worker);
        StackPass.Create(tangents ?? split.HeldOut.Matrices, training.Moments.Mean, worker).Predict(coefficients, terms);
        return split.Predict(training.Outcome.Likelihood, effects, terms);
    }
}

/// <summary>One shrinkage of the ridge baseline, with its mean held-out deviance over all folds and in each.</summary>
internal sealed record RidgeTuning(double Shrinkage, double Error, double[] FoldErrors);
