using SymTensorFast.Execution;
using SymTensorFast.Fitting;

namespace SymTensorFast.Selection;

/// <summary>Chooses the penalty, shrinkage and rank, along paths of falling penalties.</summary>
internal sealed class PenaltySearch(CrossValidationOptions options, FoldSet folds, SearchProgress progress, Worker worker)
{
    /// <summary>Fits that differ only in components which stayed empty differ by less than this.</summary>
    private const double BicTie = 1e-3;

    private readonly List<ErrorCurve> _curves = [];

    private bool IsBic => options.Criterion == Criterion.Bic;

    /// <param name="largestPenalty">Where a path begins; null for the largest that finds anything in all the subjects.</param>
    public Choice Run(double? largestPenalty = null)
    {
        // The criterion does not count what shrinkage saves, so it would never choose any.
        double[] shrinkages = IsBic && options.HasUsualShrinkages ? [0] : [.. options.Shrinkages.Distinct()];
        double share = options.AutoRank ? 0.3 : 0.95;
        if (options.Penalties is { } given)
        {
            Follow([.. Curves(shrinkages, PenaltyGrid.Falling(given), patience: null)], share);
        }
        else
        {
            // The middle shrinkage walks the whole path, and the others are tried around its best penalty.
            double middle = shrinkages.Order().ElementAt(shrinkages.Length / 2);
            double largest = largestPenalty ?? Fitter.LargestPenalty(
                folds.Whole, new Setting(options, 1, middle), folds.Rule, worker);
            ErrorCurve[] leaders =
                [.. Curves([middle], PenaltyGrid.From(largest, PenaltyGrid.MostLevels), ErrorCurve.UsualPatience)];
            Follow(leaders, shrinkages.Length == 1 ? share : 0.6 * share);
            Follow([.. leaders.SelectMany(leader => shrinkages.Except([middle]).Select(leader.Follower))], 0.9 * share);
        }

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
        return _curves.Select(curve => curve.Best)
            .OrderBy(trial => trial.Setting.Rank)
            .First(trial => !(trial.Error > (1 + tie) * least));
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

    private string[] EdgeWarning(Trial chosen)
    {
        double[] penalties = _curves.Find(curve => curve.Trials.Contains(chosen))!.Penalties;
        if (penalties is not [_, .., > 0 and double least] || least != chosen.Penalty)
        {
            return [];
        }

        return
        [
            InvariantText.Of($"The best penalty, {least:G3}, is the smallest that was tried. A smaller one may predict better."),
        ];
    }

    private IEnumerable<ErrorCurve> Curves(double[] shrinkages, double[] penalties, int? patience) =>
        from rank in options.RanksToTry
        from shrinkage in shrinkages
        select ErrorCurve.Of(new Setting(options, rank, shrinkage), penalties, patience, folds.Count);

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
            var curve = ErrorCurve.Of(setting with { Shrinkage = tuning.Shrinkage }, [0], null, folds.Count);
            curve.Add(0, folds.Pool(curve.Setting, 0, tuning.Fits));
            return curve;
        })];
    }

    private void Follow(ErrorCurve[] curves, double shareOfProgress)
    {
        _curves.AddRange(curves);
        progress.Begin(shareOfProgress, () => folds.Count * curves.Sum(ExpectedLevels));
        while (Wanted(curves) is { Length: > 0 } steps)
        {
            folds.ForEach(steps.Length, worker, (step, index, fold, lane) =>
            {
                steps[step].Curve.Paths[index].Reach(steps[step].Level, fold, folds, lane);
                progress.Step();
            });
            foreach ((ErrorCurve curve, int level) in steps)
            {
                curve.Add(level, folds.Pool(curve.Setting, curve.Penalties[level], [.. curve.Paths.Select(path => path[level])]));
            }
        }

        static int ExpectedLevels(ErrorCurve curve) =>
            Math.Min(curve.Penalties.Length, Math.Max(curve.Leader is null ? 10 : 3, curve.Trials.Count + 2));
    }

    private (ErrorCurve Curve, int Level)[] Wanted(ErrorCurve[] curves) =>
    [
        .. curves.SelectMany(curve => curve.Wanted(Rival(curve), folds.Whole.Subjects), (curve, level) => (curve, level))
            .OrderBy(step => step.level),
    ];

    private double Rival(ErrorCurve curve) => _curves
        .Where(other => other.Setting.Rank == curve.Setting.Rank)
        .SelectMany(other => other.Trials, (_, trial) => trial.Error)
        .DefaultIfEmpty()
        .Min();
}
