using MathNet.Numerics.Statistics;
using SymTensorFast.Fitting;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>What one fold's fit at one penalty gave.</summary>
internal sealed record FoldFit(double Error, WarmStart Factors, int NonZeros, bool Converged);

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

    private readonly List<double> _errors = [];
    private int _lastGain;

    public Setting Setting => setting;

    public double[] Penalties => penalties;

    /// <summary>False for a path that begins too low to grow its components one by one.</summary>
    public bool StartsEmpty { get; init; } = true;

    public FoldPath[] Paths { get; } = [.. Enumerable.Range(0, folds).Select(_ => new FoldPath())];

    /// <summary>The levels that every fold has reached.</summary>
    public int Levels => _errors.Count;

    /// <summary>The levels that are needed whatever the errors still unknown turn out to be.</summary>
    public int LevelsNeeded => patience is { } levels ? Math.Min(penalties.Length, _lastGain + levels + 1) : penalties.Length;

    /// <summary>The level of the least error; of equals, the largest penalty.</summary>
    public int Best { get; private set; }

    public double BestError => _errors[Best];

    public double Error(int level) => _errors[level];

    /// <summary>Of the mean over one repeat's folds, at the best level.</summary>
    public double StandardError(int foldsInRepeat) =>
        Paths.Select(path => path.Fits[Best].Error).StandardDeviation() / Math.Sqrt(foldsInRepeat);

    /// <summary>Takes in the levels that the paths have added.</summary>
    public void Update(ReadOnlySpan<double> foldShares)
    {
        for (int level = Levels; level < Paths[0].Fits.Count; level++)
        {
            double error = 0;
            for (int fold = 0; fold < folds; fold++)
            {
                error += foldShares[fold] * Paths[fold].Fits[level].Error;
            }

            _errors.Add(error);
            Best = error < BestError ? level : Best;
            if (error < _errors[_lastGain] * (1 - LeastGain) || Paths.All(path => path.Fits[level].NonZeros == 0))
            {
                _lastGain = level;
            }
        }
    }

    public IEnumerable<FoldError> FoldErrors() => Enumerable.Range(0, Levels).SelectMany(level =>
        Paths.Select(
            (path, fold) => new FoldError(setting.Rank, setting.Shrinkage, penalties[level], fold, path.Fits[level].Error)));

    /// <summary>What to tell the user if a level of this curve is chosen.</summary>
    public IEnumerable<string> Warnings(int level)
    {
        if (penalties.Length > 1 && level == penalties.Length - 1 && penalties[^1] > 0)
        {
            yield return InvariantText.Of(
                $"The best penalty, {penalties[^1]:G3}, is the smallest that was tried. A smaller one may predict better.");
        }

        if (Paths.Count(path => !path.Fits[level].Converged) is > 0 and int count && setting.Options.Solver != Solver.Paper)
        {
            yield return InvariantText.Of(
                $"At the chosen setting, the fit stopped short of its tolerance in {count} of {folds} folds, so the held-out "
                + $"error is approximate.");
        }
    }
}
