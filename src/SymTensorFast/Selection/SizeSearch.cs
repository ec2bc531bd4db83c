using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Sizes;

namespace SymTensorFast.Selection;

/// <summary>Chooses the size, shrinkage and rank of a model whose components are limited in size.</summary>
internal sealed class SizeSearch(CrossValidationOptions options, FoldSet folds, SearchProgress progress, Worker worker)
{
    /// <summary>A larger rank must lower the error by this share; another shrinkage by a fifth of it.</summary>
    private const double LeastGain = 0.005;

    private const int MostAutoRank = 16;
    private const double ShrinkageRatio = 10.0 / 3;
    private const double FirstShrinkage = 0.03;

    private static readonly double[] Ladder = [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10];

    private readonly SizeTrials _trials = new(folds, progress, worker);
    private readonly double[] _penalties = PenaltyGrid.Falling(options.Penalties ?? [0]);
    private readonly int _regions = folds.Whole.Regions;

    public Choice Run()
    {
        Trial best = options.RanksToTry.Select(Tune).Aggregate((first, second) => Better(first, second, LeastGain));
        best = options.AutoRank ? WidenRank(best) : best;
        Trial chosen = options.AutoSize ? LeastBudget(best) : options.OneStandardError ? Smallest(best) : best;
        return new Choice(chosen, _trials.All, Warnings(best, chosen)) { SizeCurve = Curve(best) };
    }

    private static int SizeOf(Trial trial) => trial.Setting.Size!.Value.Count;

    private static Trial Better(Trial held, Trial other, double leastGain) =>
        other.Error < (1 - leastGain) * held.Error ? other : held;

    private int MostBudget(int rank) => rank * Math.Min(_regions, Math.Max(30, _regions / 10));

    private Trial Best(int rank, IEnumerable<int> sizes, IEnumerable<double> shrinkages) => _trials.Run(
            from size in sizes
            from shrinkage in shrinkages
            from penalty in _penalties
            select (new Setting(options, rank, shrinkage) { Size = new SizeLimit(size, options.AutoSize) }, penalty))
        .MinBy(trial => (trial.Error, SizeOf(trial)))!;

    /// <summary>The best size and shrinkage of one rank.</summary>
    private Trial Tune(int rank)
    {
        progress.Begin(options.AutoRank || options.RanksToTry.Length > 1 ? 0.4 : 0.8, ExpectedSteps);
        IReadOnlyList<double> shrinkages = options.HasUsualShrinkages ? [FirstShrinkage] : options.Shrinkages;
        int[] sizes = options.AutoSize ? Budgets(rank) : [.. options.Sizes!.Select(size => Math.Min(size, _regions)).OrderDescending()];
        Trial best = Best(rank, sizes, shrinkages);
        while (true)
        {
            Trial before = best;
            best = Better(best, Best(rank, [SizeOf(best)], Neighbours(best)), LeastGain / 5);
            if (best == before)
            {
                return best;
            }

            int place = Array.IndexOf(sizes, SizeOf(best));
            best = Best(rank, sizes[Math.Max(0, place - 1)..Math.Min(sizes.Length, place + 2)], [best.Setting.Shrinkage]);
        }

        int ExpectedSteps() => folds.Count * _penalties.Length * (8 + (options.Sizes?.Count ?? 15));
    }

    /// <summary>A shrinkage and the next ones to try. A list that the user gave grows only at its ends.</summary>
    private double[] Neighbours(Trial trial)
    {
        double own = trial.Setting.Shrinkage;
        if (options.HasUsualShrinkages)
        {
            int place = Array.IndexOf(Ladder, own);
            return Ladder[Math.Max(0, place - 1)..Math.Min(Ladder.Length, place + 2)];
        }

        bool canWiden = options.Shrinkages.Distinct().Count() > 1;
        double next = !canWiden ? own
            : own >= options.Shrinkages.Max() && own < Ladder[^1] ? own * ShrinkageRatio
            : own <= options.Shrinkages.Min() && own > Ladder[0] ? own / ShrinkageRatio
            : own;
        return [own, next == own ? own : double.Round(next, 6)];
    }

    /// <summary>The most that is looked at, and the steps of pruning below it.</summary>
    private int[] Budgets(int rank)
    {
        List<int> budgets = [MostBudget(rank)];
        for (var size = new SizeLimit(rank * _regions, IsShared: true); size.Count >= 2; size = size.Smaller())
        {
            if (size.Count < 0.9 * budgets[^1])
            {
                budgets.Add(size.Count);
            }
        }

        return [.. budgets];
    }

    private Trial WidenRank(Trial best)
    {
        int first = best.Setting.Rank;
        int most = Math.Min(MostAutoRank, OptionChecks.MostRank(options.Method, folds.Whole.Layout));
        for (int rank = first; rank < most && best.Setting.Rank == rank;)
        {
            rank = Math.Min(most, Math.Max(rank + 1, rank * 3 / 2));
            best = Better(best, Tune(rank), LeastGain);
        }

        // Of two ranks that predict equally well, the lower is easier to read.
        for (int rank = first - 1; rank >= 1 && best.Setting.Rank == rank + 1; rank--)
        {
            best = Better(best, Tune(rank), -LeastGain / 5);
        }

        return best;
    }

    /// <summary>Looks closely where the coarse steps put the choice, and at the model without components.</summary>
    private Trial LeastBudget(Trial best)
    {
        progress.Begin(0.8, () => folds.Count * _penalties.Length * 15);
        (int rank, double[] shrinkage) = (best.Setting.Rank, [best.Setting.Shrinkage]);
        int[] budgets = [.. Budgets(rank), 0];
        Best(rank, [0], shrinkage);
        for (int known = 0; known < _trials.All.Count;)
        {
            known = _trials.All.Count;
            int chosen = SizeOf(Smallest(Siblings(best).MinBy(trial => trial.Error)!));
            int[] tried = [.. Siblings(best).Select(SizeOf)];
            int below = Math.Max(budgets.FirstOrDefault(size => size < chosen), tried.Where(size => size < chosen).DefaultIfEmpty().Max());
            int above = tried.Where(size => size > chosen).DefaultIfEmpty(chosen).Min();
            Best(rank, chosen == 0 ? [0] : [Between(chosen, above), Between(chosen, below), below], shrinkage);
        }

        return Smallest(Siblings(best).MinBy(trial => trial.Error)!);

        // Steps of a thirtieth are as fine as folds can tell apart.
        static int Between(int chosen, int other) =>
            Math.Abs(other - chosen) > Math.Max(1, chosen / 30) && other > 0 ? (chosen + other) / 2 : chosen;
    }

    /// <summary>The trials that differ from one only in size and penalty.</summary>
    private IEnumerable<Trial> Siblings(Trial one) =>
        _trials.All.Where(trial => trial.Setting with { Size = null } == one.Setting with { Size = null });

    /// <summary>The least size whose error is within one paired standard error of a trial's.</summary>
    private Trial Smallest(Trial best) => Siblings(best)
        .Where(trial => !(trial.Error - best.Error > trial.StandardError(options.Folds, best)))
        .MinBy(trial => (SizeOf(trial), trial.Error))!;

    private SizeError[] Curve(Trial best)
    {
        Trial[] tried = [.. Siblings(best).GroupBy(SizeOf).Select(size => size.MinBy(trial => trial.Error)!)];
        IEnumerable<Trial> larger = _trials.Sketches(best.Setting).Where(sketch => SizeOf(sketch) > 1.1 * tried.Max(SizeOf));
        return [.. tried.Concat(larger).OrderBy(SizeOf).Select(trial =>
            new SizeError(SizeOf(trial), trial.NonZeros, trial.Error, trial.StandardError(options.Folds)))];
    }

    private string[] Warnings(Trial best, Trial chosen)
    {
        int most = MostBudget(best.Setting.Rank);
        bool isAtEdge = options.AutoSize && SizeOf(chosen) > 0 && most < best.Setting.Rank * _regions
            && SizeOf(Siblings(best).MinBy(trial => trial.Error)!) == most;
        return isAtEdge
            ?
            [
                InvariantText.Of($"The best budget, {most} regions, is the largest that was tried, so the signal may be spread ")
                + "more widely than sub-networks of this size. Compare with ridge, or give larger sizes or a higher rank.",
            ]
            : [];
    }
}
