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

    private static readonly double[] Ladder = [0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10];

    private readonly SizeTrials _trials = new(folds, progress, worker);
    private readonly double[] _penalties = PenaltyGrid.Falling(options.Penalties ?? [0]);
    private readonly int _regions = folds.Whole.Regions;

    public Choice Run()
    {
        Trial best = options.RanksToTry.Select(Tune).Aggregate(Simpler);
        best = options.AutoRank ? WidenRank(best) : best;
        Trial chosen = options.AutoSize ? TuneShrinkage(LeastBudget(best)) : options.OneStandardError ? Smallest(best) : best;
        return new Choice(chosen, _trials.All, Warnings(best, chosen)) { SizeCurve = Curve(best) };
    }

    private static int SizeOf(Trial trial) => trial.Setting.Size!.Value.Count;

    private static Trial Better(Trial held, Trial other, double leastGain) =>
        other.Error < (1 - leastGain) * held.Error ? other : held;

    /// <summary>The lower of two ranks, which is easier to read, unless the higher is clearly better.</summary>
    private Trial Simpler(Trial lower, Trial higher) =>
        lower.Error - higher.Error > Math.Max(LeastGain * lower.Error, lower.StandardError(options.Folds, higher))
            ? higher
            : lower;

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
        double usual = Ladder.MinBy(step => Math.Abs(Math.Log(step / FirstShrinkage / PruningPath.AtlasScale(_regions))));
        IReadOnlyList<double> shrinkages = options.HasUsualShrinkages ? [usual] : options.Shrinkages;
        int[] sizes = options.AutoSize
            ? Budgets(rank)
            : [.. options.Sizes!.Select(size => Math.Min(size, _regions)).Distinct().OrderDescending()];
        Trial best = options.AutoSize ? Explore(rank, sizes, shrinkages) : Best(rank, sizes, shrinkages);
        while (TuneShrinkage(best) is var tuned && tuned != best)
        {
            int place = Array.IndexOf(sizes, SizeOf(best));
            best = Best(rank, sizes[Math.Max(0, place - 1)..Math.Min(sizes.Length, place + 2)], [tuned.Setting.Shrinkage]);
        }

        return best;

        int ExpectedSteps() => folds.Count * _penalties.Length * (8 + (options.Sizes?.Count ?? 15));
    }

    /// <summary>Tries sizes on both sides of the one where pruning did best, until they are clearly worse.</summary>
    private Trial Explore(int rank, int[] sizes, IReadOnlyList<double> shrinkages)
    {
        Trial empty = Best(rank, [0], [shrinkages[0]]);
        int sketched = SizeOf(_trials.Sketches(empty.Setting).MinBy(sketch => sketch.Error)!);
        int middle = Array.IndexOf(sizes, sizes.MinBy(size => Math.Abs(size - sketched)));
        Trial best = Best(rank, [sizes[middle]], shrinkages);
        foreach (int direction in (int[])[-1, 1])
        {
            for (int place = middle + direction; place >= 0 && place < sizes.Length; place += direction)
            {
                Trial next = Best(rank, [sizes[place]], shrinkages);
                best = Better(best, next, 0);

                // A smaller size may be chosen although it is worse, so that side needs more evidence.
                if (next.Error - best.Error > (direction > 0 ? 2 : 1) * next.StandardError(options.Folds, best))
                {
                    break;
                }
            }
        }

        return best;
    }

    /// <summary>
    /// Moves to the next shrinkage while that gains. All subjects need less than a fold does, so a tie goes to less.
    /// </summary>
    private Trial TuneShrinkage(Trial best)
    {
        while (SizeOf(best) > 0)
        {
            Trial other = Best(best.Setting.Rank, [SizeOf(best)], Neighbours(best));
            if (Better(best, other, other.Setting.Shrinkage < best.Setting.Shrinkage ? 0 : LeastGain / 5) == best)
            {
                break;
            }

            best = other;
        }

        return best;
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
            best = Simpler(best, Tune(rank));
        }

        // The first rank may have lost by a poor minimum alone, so the one below it is always tried.
        Trial simplest = best;
        for (int rank = first - 1; rank >= 1 && (rank == first - 1 || simplest.Setting.Rank == rank + 1); rank--)
        {
            Trial lower = Tune(rank);
            simplest = Simpler(lower, best) == lower ? lower : simplest;
        }

        return simplest;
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
            int below = Math.Max(
                budgets.FirstOrDefault(size => size < chosen), tried.Where(size => size < chosen).DefaultIfEmpty().Max());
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
        Trial[] tried = [.. _trials.All.Where(trial => trial.Setting.Rank == best.Setting.Rank)
            .GroupBy(SizeOf, (_, trials) => trials.MinBy(trial => trial.Error)!)];
        int[] sizes = [.. tried.Select(SizeOf).Where(size => size > 0)];
        IEnumerable<Trial> beyond = _trials.Sketches(best.Setting)
            .Where(sketch => SizeOf(sketch) > 1.1 * sizes.Max() || SizeOf(sketch) < 0.9 * sizes.Min());
        return [.. tried.Concat(beyond).Where(trial => trial.Error < double.MaxValue).OrderBy(SizeOf).Select(trial =>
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
