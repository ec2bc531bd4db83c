namespace SymTensorFast.Selection;

/// <summary>Reports a share that only rises, one call at a time, although the length of a search is not known ahead.</summary>
internal sealed class SearchProgress(IProgress<double>? progress)
{
    private readonly Lock _lock = new();
    private Func<int> _expectedSteps = () => 1;
    private (double From, double Length) _stage;
    private int _steps;
    private double _reported;

    /// <summary>Gives some steps a share of what is left of the bar.</summary>
    public void Begin(double share, Func<int> expectedSteps)
    {
        _expectedSteps = expectedSteps;
        _stage = (_reported, share * (1 - _reported));
        _steps = 0;
    }

    public void Step()
    {
        lock (_lock)
        {
            _steps++;
            _reported = Math.Max(_reported, _stage.From + (_stage.Length * Math.Min(1, (double)_steps / _expectedSteps())));
            progress?.Report(_reported);
        }
    }

    public void Finish() => progress?.Report(1);
}
