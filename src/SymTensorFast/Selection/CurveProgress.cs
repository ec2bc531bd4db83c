namespace SymTensorFast.Selection;

/// <summary>Reports a share that only rises, one call at a time, although the length of each path is not known ahead.</summary>
internal sealed class CurveProgress(IProgress<double>? progress, ErrorCurve[] curves, int folds)
{
    /// <summary>The rest is for the final fit.</summary>
    private const double ShareOfFolds = 0.95;

    private readonly Lock _lock = new();
    private int _steps;
    private double _reported;

    public void Step()
    {
        if (progress is null)
        {
            return;
        }

        lock (_lock)
        {
            int expected = folds * curves.Sum(curve => curve.Levels == curve.LevelsNeeded
                ? curve.Levels
                : Math.Min(curve.Penalties.Length, Math.Max(PenaltyGrid.UsualLevels - 3, curve.LevelsNeeded + 1)));
            progress.Report(_reported = Math.Max(_reported, ShareOfFolds * ++_steps / expected));
        }
    }

    public void Finish() => progress?.Report(1);
}
