using SymTensorFast.Execution;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>One shrinkage of ridge regression, with its mean held-out deviance over all folds and in each.</summary>
internal sealed record RidgeTuning(double Shrinkage, double Error, double[] FoldErrors);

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

    /// <summary>Falling shrinkages, from an infinite one that leaves the covariates alone. It holds every fold at once.</summary>
    public static List<RidgeTuning> Follow(FoldSet set, Worker worker)
    {
        Fold[] folds = worker.Map(set.Count, set.Get);
        double[]?[] unknowns = new double[folds.Length][];
        List<RidgeTuning> path = [Score(double.PositiveInfinity, (fold, lane) => folds[fold].CovariatesOnlyError(lane))];
        foreach (double shrinkage in Shrinkages)
        {
            double best = path.Min(tried => tried.Error);
            path.Add(Score(shrinkage, (fold, lane) =>
            {
                using Arena.Scope scope = lane.Arena.Open();
                Losses.Loss loss = folds[fold].Problem.CreateLoss(lane);
                ReadOnlySpan<double> coefficients = new RidgeSolver(loss, lane.Arena)
                    .Solve(unknowns[fold] ??= new double[loss.Length], shrinkage, Tolerance, out double[] effects);
                return folds[fold].Error(coefficients, effects, lane);
            }));
            if (!(path[^1].Error < 0.999 * best) && shrinkage <= AlwaysTriedDownTo)
            {
                break;
            }
        }

        return path;

        RidgeTuning Score(double shrinkage, Func<int, Worker, double> errorOf)
        {
            double[] errors = worker.Map(folds.Length, errorOf);
            return new(
                shrinkage, folds.Zip(
                    errors, (fold, error) => fold.Weight * error).Sum() / folds.Sum(fold => fold.Weight), errors);
        }
    }
}
