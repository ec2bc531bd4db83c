using SymTensorFast.Fitting;

namespace SymTensorFast.Selection;

/// <summary>The held-out errors of one setting along its penalties, and how much further they are worth following.</summary>
/// <param name="setting">What is fixed.</param>
/// <param name="penalties">In falling order.</param>
/// <param name="patience">How many levels without a gain end the curve; null to try them all.</param>
/// <param name="folds">How many there are.</param>
internal sealed class ErrorCurve(Setting setting, double[] penalties, int? patience, int folds)
{
    public const int UsualPatience = 3;

    /// <summary>A smaller relative fall in the error is not worth going on for.</summary>
    private const double LeastGain = 1e-3;

    private int _lastGain;

    public Setting Setting => setting;

    public double[] Penalties => penalties;

    /// <summary>False for a path that begins too low to grow its components one by one.</summary>
    public bool StartsEmpty { get; init; } = true;

    public FoldPath[] Paths { get; } = [.. Enumerable.Range(0, folds).Select(_ => new FoldPath())];

    /// <summary>One for each level that every fold has reached.</summary>
    public List<Trial> Trials { get; } = [];

    public int Levels => Trials.Count;

    /// <summary>The levels that are needed whatever the errors still unknown turn out to be.</summary>
    public int LevelsNeeded => patience is { } levels ? Math.Min(penalties.Length, _lastGain + levels + 1) : penalties.Length;

    /// <summary>Of equals, that of the largest penalty.</summary>
    public Trial Best => Trials.MinBy(trial => trial.Error)!;

    /// <summary>Takes in the levels that the paths have added.</summary>
    public void Update(FoldSet folds)
    {
        for (int level = Levels; level < Paths[0].Fits.Count; level++)
        {
            Trial trial = folds.Pool(setting, penalties[level], [.. Paths.Select(path => path.Fits[level])]);
            Trials.Add(trial);
            if (trial.Error < Trials[_lastGain].Error * (1 - LeastGain) || trial.NonZeros == 0)
            {
                _lastGain = level;
            }
        }
    }
}
