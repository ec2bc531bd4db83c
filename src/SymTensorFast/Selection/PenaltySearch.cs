using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>Chooses the penalty, shrinkage and rank, along paths of falling penalties.</summary>
internal sealed class PenaltySearch(CrossValidationOptions options, FoldSet folds, SearchProgress progress, Worker worker)
{
    /// <summary>Fits that differ only in components which stayed empty differ by less than this.</summary>
    private const double BicTie = 1e-3;

    private readonly List<ErrorCurve> _curves = [];

    private bool IsBic => options.Criterion == Criterion.Bic;

    public Choice Run()
    {
        // The criterion does not count what shrinkage saves, so it would never choose any.
        double[] shrinkages = IsBic && options.HasUsualShrinkages ? [0] : [.. options.Shrinkages.Distinct()];
        double[][] penalties = worker.Map(shrinkages.Length, (index, lane) => Penalties(shrinkages[index], lane));
        int? patience = options.Penalties is null ? ErrorCurve.UsualPatience : null;
        Follow(
            [.. options.RanksToTry.SelectMany(rank => shrinkages.Select((shrinkage, index) =>
                new ErrorCurve(new Setting(options, rank, shrinkage), penalties[index], patience, folds.Count)))],
            options.AutoRank ? 0.3 : 0.95);

        Trial chosen = options.AutoRank
            ? new RankSearch(_curves, folds.Whole, options, curve => Follow([curve], 0.5)).Run(RidgeCurves()).Best
            : Best(IsBic ? BicTie : 0);
        chosen = options.OneStandardError ? Sparsest() : chosen;
        return new Choice(chosen, [.. _curves.SelectMany(curve => curve.Trials)], EdgeWarning(chosen));
    }

    /// <summary>The first, and so of the lowest rank, within a share of the least error.</summary>
    private Trial Best(double tie)
    {
        double least = _curves.Min(curve => curve.Best.Error);
        return _curves.Select(curve => curve.Best).First(trial => !(trial.Error > (1 + tie) * least));
    }

    /// <summary>Of all within one standard error of the least error, the one with the fewest non-zero loadings.</summary>
    private Trial Sparsest()
    {
        Trial best = Best(0);
        double bound = best.Error + best.StandardError(options.Folds);
        return _curves.SelectMany(curve => curve.Trials)
            .Where(trial => !(trial.Error > bound))
            .MinBy(trial => (trial.NonZeros, trial.Error))!;
    }

    private string[] EdgeWarning(Trial chosen) =>
        chosen.Penalty > 0 && _curves.Find(curve => curve.Trials.Contains(chosen))!.Penalties is [_, .., double least]
        && least == chosen.Penalty
            ? [InvariantText.Of($"The best penalty, {least:G3}, is the smallest that was tried. A smaller one may predict better.")]
            : [];

    private double[] Penalties(double shrinkage, Worker lane) => options.Penalties is not null
        ? PenaltyGrid.Falling(options.Penalties)
        : PenaltyGrid.From(
            Fitter.LargestPenalty(folds.Whole, new Setting(options, 1, shrinkage), folds.Rule, lane), PenaltyGrid.MostLevels);

    /// <summary>The model at full rank and no L1 penalty, one curve a shrinkage; none where the options rule it out.</summary>
    private ErrorCurve[] RidgeCurves()
    {
        var setting = new Setting(options, folds.Whole.Regions, Shrinkage: 1);
        bool isFixed = options.Penalties is not null || options.Shrinkages.Count == 1;
        if (!setting.IsRidge(folds.Whole, 0) || isFixed || IsBic || !folds.AreFew)
        {
            return [];
        }

        return [.. RidgePath.Follow(folds, options.MaxIterations, worker).Skip(1).Select(tuning =>
        {
            var curve = new ErrorCurve(setting with { Shrinkage = tuning.Shrinkage }, [0], null, folds.Count);
            curve.Trials.Add(folds.Pool(curve.Setting, 0, tuning.Fits));
            return curve;
        })];
    }

    private void Follow(ErrorCurve[] curves, double shareOfProgress)
    {
        _curves.AddRange(curves);
        progress.Begin(shareOfProgress, () => folds.Count * curves.Sum(ExpectedLevels));
        while (curves.Where(curve => curve.Levels < curve.LevelsNeeded).ToArray() is { Length: > 0 } open)
        {
            ErrorCurve[] steps = [.. Enumerable.Range(0, open.Max(curve => curve.LevelsNeeded - curve.Levels))
                .SelectMany(step => open.Where(curve => curve.Levels + step < curve.LevelsNeeded))];
            folds.ForEach(steps.Length, worker, (step, index, fold, lane) => Advance(steps[step], index, fold, lane));
            Array.ForEach(open, curve => curve.Update(folds));
        }

        static int ExpectedLevels(ErrorCurve curve) => curve.Levels == curve.LevelsNeeded
            ? curve.Levels
            : Math.Min(curve.Penalties.Length, Math.Max(PenaltyGrid.UsualLevels - 3, curve.LevelsNeeded + 1));
    }

    private void Advance(ErrorCurve curve, int index, TrainingProblem fold, Worker lane)
    {
        lock (curve.Paths[index])
        {
            curve.Paths[index].Advance(fold, curve, folds.Rule, folds.AreFew, lane);
        }

        progress.Step();
    }
}
