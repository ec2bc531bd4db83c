using SymTensorFast.Fitting;
using SymTensorFast.Problems;

namespace SymTensorFast.Selection;

/// <summary>Widens a search in rank and shrinkage for as long as the held-out error improves.</summary>
/// <param name="curves">What has been tried; this adds to it.</param>
/// <param name="training">All the subjects.</param>
/// <param name="options">What the user fixed stays fixed: a list of penalties, or a single shrinkage.</param>
/// <param name="follow">Computes a curve's errors, and adds it to the curves.</param>
internal sealed class RankSearch(
    List<ErrorCurve> curves, TrainingProblem training, CrossValidationOptions options, Action<ErrorCurve> follow)
{
    /// <summary>A larger model must lower the error by this share.</summary>
    private const double LeastGain = 0.005;

    /// <summary>Beyond this, each doubling takes several times as long as all the search before it.</summary>
    private const int LargestCheapRank = 12;

    private const double ShrinkageRatio = 10.0 / 3;

    private ErrorCurve _best = curves.MinBy(curve => curve.Best.Error)!;

    private int MostRank => Math.Min(
        OptionChecks.MostRank(options.Method, training.Layout),
        options.Method == Method.Tucker ? (int)Math.Pow(OptionChecks.MostCore, 1.0 / training.Layout.Order) : int.MaxValue);

    /// <summary>The curve to choose.</summary>
    /// <param name="ridge">Curves of the model at full rank and no L1 penalty, which is where rising ranks lead; or none.</param>
    public ErrorCurve Run(ErrorCurve[] ridge)
    {
        curves.AddRange(ridge);
        ErrorCurve? full = ridge.MinBy(curve => curve.Best.Error);
        bool FullIsBetter() => full is not null && full.Best.Error < (1 - LeastGain) * _best.Best.Error;

        int first = _best.Setting.Rank;
        WidenShrinkage();
        while (_best.Setting.Rank is int rank && rank < MostRank && !(rank >= LargestCheapRank && FullIsBetter())
            && Try(_best.Setting with { Rank = Math.Min(2 * rank, MostRank) }, LeastGain))
        {
            WidenShrinkage();
        }

        // Of two ranks that predict equally well, the lower is easier to read.
        for (int rank = first - 1; rank >= 1 && _best.Setting.Rank == rank + 1 && !FullIsBetter(); rank--)
        {
            Try(_best.Setting with { Rank = rank }, -LeastGain / 5);
        }

        return FullIsBetter() ? full! : _best;
    }

    private void WidenShrinkage()
    {
        while (options.Shrinkages.Count > 1)
        {
            double shrinkage = _best.Setting.Shrinkage;
            bool isLargest = !curves.Exists(curve => curve.Penalties is not [0] && curve.Setting.Shrinkage > shrinkage);
            if (!isLargest || shrinkage is 0 or >= 100)
            {
                return;
            }

            if (!Try(_best.Setting with { Shrinkage = double.Round(shrinkage * ShrinkageRatio, 6) }, LeastGain / 5))
            {
                return;
            }
        }
    }

    /// <summary>
    /// The best penalty moves little, and mostly down, so the path starts just above the last one and takes long steps.
    /// </summary>
    private bool Try(Setting setting, double leastGain)
    {
        double top = _best.Best.Penalty * PenaltyGrid.LongStep;
        ErrorCurve curve = options.Penalties is null
            ? ErrorCurve.Of(setting, PenaltyGrid.InLongSteps(top), patience: 1, _best.Paths.Length, startsEmpty: false)
            : ErrorCurve.Of(setting, _best.Penalties, patience: null, _best.Paths.Length);
        follow(curve);
        bool better = curve.Best.Error < (1 - leastGain) * _best.Best.Error;
        _best = better ? curve : _best;
        return better;
    }
}
