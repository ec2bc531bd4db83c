using SymTensorFast.Execution;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>One shrinkage of ridge regression, with its mean held-out deviance over all folds, and its fit in each.</summary>
internal sealed record RidgeTuning(double Shrinkage, double Error, FoldFit[] Fits);

/// <summary>Cross-validates ridge regression on every entry: the model without its low rank and its L1 penalty.</summary>
internal static class RidgePath
{
    public const double Tolerance = 0.05;

    /// <summary>
    /// The error can rise and fall again above this, while only the strongest pattern of the matrices is fitted.
    /// </summary>
    private const double AlwaysTriedDownTo = 0.1;

    /// <summary>Two to a factor of ten. Were the coefficients random, the best would be about (1 - R²) / R².</summary>
    private static readonly double[] Shrinkages = [.. Enumerable.Range(-4, 15).Select(level => Math.Pow(10, -level / 2.0))];

    /// <summary>The least error, closely enough to be drawn as a line.</summary>
    public static double RoughError(FoldSet folds, Worker worker) =>
        Follow(folds, Shrinkages[2..], new StoppingRule(Tolerance: 1, MaxIterations: 12), leastGain: 0.01, worker)
            .Min(tuning => tuning.Error);

    /// <summary>Falling shrinkages, from an infinite one that leaves the covariates alone.</summary>
    public static List<RidgeTuning> Follow(FoldSet folds, int maxIterations, Worker worker) =>
        Follow(folds, Shrinkages, new StoppingRule(Tolerance, maxIterations), leastGain: 0.001, worker);

    private static List<RidgeTuning> Follow(
        FoldSet folds, double[] shrinkages, StoppingRule rule, double leastGain, Worker worker)
    {
        // At a shrinkage of subjects over entries, the penalty is the variance of a typical pattern.
        double alwaysTried = Math.Clamp((double)folds.Whole.Subjects / folds.Whole.Layout.Length, AlwaysTriedDownTo, 1);
        double[]?[] estimates = new double[folds.Count][];
        List<RidgeTuning> path = [Score(double.PositiveInfinity)];
        foreach (double shrinkage in shrinkages)
        {
            double best = path.Min(tried => tried.Error);
            path.Add(Score(shrinkage));
            if (!(path[^1].Error < (1 - leastGain) * best) && shrinkage <= alwaysTried)
            {
                break;
            }
        }

        return path;

        RidgeTuning Score(double shrinkage)
        {
            FoldFit[] fits = folds.Map(worker, (index, fold, lane) => Fit(index, fold, shrinkage, lane));
            return new RidgeTuning(shrinkage, folds.Pool(fits.Select(fit => fit.Error)), fits);
        }

        FoldFit Fit(int index, TrainingProblem fold, double shrinkage, Worker lane)
        {
            if (double.IsInfinity(shrinkage))
            {
                return new FoldFit(Predictors.CovariatesOnlyError(fold, lane), WarmStart.Empty, NonZeros: 0, Converged: true);
            }

            var loss = Loss.For(fold, lane);
            var solver = new RidgeSolver(loss, lane.Arena);
            SolverReport report = solver.Solve(estimates[index] ??= new double[loss.Length], shrinkage, rule);
            var scored = FoldFit.Of(fold, solver.Coefficients, solver.Effects, lane);
            return scored with { NonZeros = int.MaxValue, Converged = report.Converged };
        }
    }
}
