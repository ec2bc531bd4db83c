using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>
/// One fold's fits along falling penalties, each made when it is first asked for. Where a fit starts depends on the fold's own
/// subjects alone, and not on which were asked for. Any worker may ask, since it holds no arena memory.
/// </summary>
/// <param name="setting">What is fixed.</param>
/// <param name="penalties">In falling order.</param>
/// <param name="leader">
/// The same fold's path at another shrinkage, if any. Most iterations go to growing components, so while they are still small
/// a fit starts from the leader's at the same level.
/// </param>
internal sealed class FoldPath(Setting setting, double[] penalties, FoldPath? leader)
{
    private readonly FoldFit?[] _fits = new FoldFit?[penalties.Length];
    private readonly Lock _lock = new();
    private (int Level, Checkpoint? State) _last = (-1, null);

    /// <summary>False for a path that begins too low to grow its components one by one.</summary>
    public bool StartsEmpty { get; init; } = true;

    public FoldFit this[int level] => _fits[level]!;

    public FoldFit Reach(int level, TrainingProblem fold, FoldSet folds, Worker worker)
    {
        lock (_lock)
        {
            if (_fits[level] is { } known)
            {
                return known;
            }

            bool isAnew = setting.Restarts || (level == 0 && !StartsEmpty);
            WarmStart? led = isAnew ? null : leader?.Lead(level, setting.Shrinkage, fold, folds, worker);
            WarmStart start = led ?? (isAnew || level == 0 ? WarmStart.Empty : Reach(level - 1, fold, folds, worker).Factors);

            using Arena.Scope scope = worker.Arena.Open();
            var fitter = new Fitter(fold, setting, worker);
            if (isAnew)
            {
                fitter.Begin(penalties[level], folds.Rule);
            }
            else if (led is null && _last is (int last, { } state) && last == level - 1)
            {
                fitter.Restore(state);
            }
            else
            {
                fitter.Begin(start);
            }

            SolverReport report = fitter.Solve(penalties[level], folds.Rule);
            var factors = WarmStart.At(fitter.Iterate);

            // It spends memory to save the next level a pass. Only the level after the furthest can need it.
            if (folds.AreFew && level > _last.Level)
            {
                _last = (level, fitter.Save(_last.State));
            }

            report = fitter.Finish(report, penalties[level], folds.Rule);
            return _fits[level] = FoldFit.Of(fitter, factors, report.Converged, worker);
        }
    }

    /// <summary>This path's factors at a level, unless they have grown large before it.</summary>
    private WarmStart? Lead(int level, double shrinkage, TrainingProblem fold, FoldSet folds, Worker worker)
    {
        // A fit with more shrinkage would not have followed this one into the noise, so it parts ways sooner.
        int subjectsForLoading = shrinkage > setting.Shrinkage ? 10 : 3;
        int large = Math.Min(setting.Rank * fold.Regions / 2, fold.Subjects / subjectsForLoading);
        bool hasGrown = Enumerable.Range(0, level).Any(earlier => Reach(earlier, fold, folds, worker).NonZeros >= large);
        return hasGrown ? null : Reach(level, fold, folds, worker).Factors;
    }
}
