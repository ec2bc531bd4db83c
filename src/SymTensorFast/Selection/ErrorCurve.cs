using SymTensorFast.Fitting;

namespace SymTensorFast.Selection;

/// <summary>The held-out errors of one setting at a run of its penalties, and which others are worth trying.</summary>
/// <param name="setting">What is fixed.</param>
/// <param name="penalties">In falling order.</param>
/// <param name="patience">How many levels without a gain end the curve; null to try them all.</param>
/// <param name="paths">One a fold.</param>
internal sealed class ErrorCurve(Setting setting, double[] penalties, int? patience, FoldPath[] paths)
{
    public const int UsualPatience = 3;

    /// <summary>A smaller relative fall in the error is not worth going on for.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>An error this far above another is clearly worse.</summary>
    private const double Clear = 0.015;

    private readonly SortedList<int, Trial> _trials = [];

    public Setting Setting => setting;

    public double[] Penalties => penalties;

    public FoldPath[] Paths => paths;

    /// <summary>The curve at another shrinkage, around whose best level this one is tried; null to begin at the first.</summary>
    public ErrorCurve? Leader { get; private init; }

    public IList<Trial> Trials => _trials.Values;

    /// <summary>Of equals, that of the largest penalty.</summary>
    public Trial Best => Trials.MinBy(trial => trial.Error)!;

    private int BestLevel => _trials.Keys[Trials.IndexOf(Best)];

    public static ErrorCurve Of(Setting setting, double[] penalties, int? patience, int folds, bool startsEmpty = true) => new(
        setting,
        penalties,
        patience,
        [.. Enumerable.Range(0, folds).Select(_ => new FoldPath(setting, penalties, null) { StartsEmpty = startsEmpty })]);

    /// <summary>A curve at another shrinkage that this one leads.</summary>
    public ErrorCurve Follower(double shrinkage)
    {
        Setting other = setting with { Shrinkage = shrinkage };
        FoldPath[] led = Array.ConvertAll(paths, path => new FoldPath(other, penalties, path));
        return new(other, penalties, patience: 2, led) { Leader = this };
    }

    public void Add(int level, Trial trial) => _trials.Add(level, trial);

    /// <summary>The levels that are needed next, whatever their errors turn out to be.</summary>
    /// <param name="rival">The least error of any curve of this rank.</param>
    /// <param name="subjects">How many there are in all.</param>
    public IEnumerable<int> Wanted(double rival, int subjects)
    {
        if (Trials.Count == 0)
        {
            return Leader is null
                ? Enumerable.Range(0, Math.Min(penalties.Length, 1 + (patience ?? penalties.Length)))
                : [Leader.BestLevel];
        }

        int first = _trials.Keys[0];
        int last = _trials.Keys[^1];
        // With few subjects, more shrinkage can begin far behind and still win at a much lower penalty.
        double favour = subjects >= FinalFit.ManySubjects ? 2.5 * Clear : double.PositiveInfinity;
        bool shrinksMore = setting.Shrinkage > Leader?.Setting.Shrinkage;
        bool descends = last + 1 < penalties.Length && !HasTurned() && CanCatchUp(rival, ^1, ^2, shrinksMore ? favour : Clear);
        bool ascends = first > 0 && BestLevel == first && CanCatchUp(rival, 0, 1, Clear);

        // More shrinkage wants a lower penalty, and less a higher one, so that side is tried first.
        return ascends && (!descends || setting.Shrinkage < Leader!.Setting.Shrinkage) ? [first - 1] : descends ? [last + 1] : [];
    }

    /// <summary>Whether the error has stopped falling for good, as the penalty falls.</summary>
    private bool HasTurned()
    {
        int lastGain = 0;
        for (int i = 1; i < Trials.Count; i++)
        {
            lastGain = Trials[i].Error < Trials[lastGain].Error * (1 - LeastGain) || Trials[i].NonZeros == 0 ? i : lastGain;
        }

        int since = Trials.Count - 1 - lastGain;
        bool hasRisen = since >= 2 && Trials[^1].Error > (1 + Clear) * Best.Error && Trials[^1].Error > Trials[^2].Error;
        return patience is { } most && (since >= most || hasRisen);
    }

    /// <summary>Whether one end of a follower is near the rival, or falls fast enough to get there in a few levels.</summary>
    private bool CanCatchUp(double rival, Index end, Index beside, double firstGap)
    {
        if (Leader is null)
        {
            return true;
        }

        double gap = Trials[end].Error - rival;
        return Trials.Count == 1
            ? gap < firstGap * rival
            : gap < Math.Max(3 * (Trials[beside].Error - Trials[end].Error), Clear / 3 * rival);
    }
}
