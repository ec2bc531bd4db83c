namespace SymTensorFast.Selection;

/// <summary>Reports a share that only rises, one call at a time, although the length of each path is not known ahead.</summary>
internal sealed class CurveProgress(IProgress<double>? progress, int folds)
{
    private readonly Lock _lock = new();
    private ErrorCurve[] _curves = [];
    private (double From, double Length) _stage;
    private int _steps;
    private double _reported;

    /// <summary>Gives some curves a share of what is left of the bar.</summary>
    public void Begin(ErrorCurve[] curves, double share) =>
        (_curves, _stage, _steps) = (curves, (_reported, share * (1 - _reported)), 0);

    public void Step()
    {
        if (progress is null)
        {
            return;
        }

        lock (_lock)
        {
            int expected = folds * _curves.Sum(curve => curve.Levels == curve.LevelsNeeded
                ? curve.Levels
                : Math.Min(curve.Penalties.Length, Math.Max(PenaltyGrid.UsualLevels - 3, curve.LevelsNeeded + 1)));
            progress.Report(_reported = Math.Max(_reported, _stage.From + (_stage.Length * ++_steps / expected)));
        }
    }

    public void Finish() => progress?.Report(1);
}
