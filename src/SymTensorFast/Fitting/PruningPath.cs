using SymTensorFast.Execution;
using SymTensorFast.Problems;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Fitting;

/// <summary>
/// The way from a dense model of some subjects down to small ones, which every size and shrinkage shares. It holds no arena
/// memory, so any worker may ask.
/// </summary>
internal sealed class PruningPath(Setting setting)
{
    /// <summary>The shrinkage of the dense model. It falls with the share of the coefficients that is left.</summary>
    private const double DenseShrinkage = 0.3;

    // Between so many regions a component, a step also looks for a better component than its weakest. A faint sub-network is lost
    // in the noise of a dense fit, and shows only once the others are small.
    private const int MostSearched = 17;
    private const int LeastSearched = 9;

    private readonly List<(SizeLimit Size, WarmStart Factors)> _steps = [];
    private readonly Lock _lock = new();
    private double _damping;

    /// <summary>Called at each step, with its size and its fitter.</summary>
    public Action<SizeLimit, Fitter, Worker>? OnStep { get; init; }

    /// <summary>
    /// A shrinkage is relative to all the edges, so in a large atlas a sub-network of the same size needs less.
    /// </summary>
    public static double AtlasScale(int regions) => Math.Min(1, Math.Pow(120.0 / regions, 2));

    /// <summary>The smallest model on the way that has at least so many loadings.</summary>
    public WarmStart Above(int count, TrainingProblem problem, Worker worker)
    {
        if (count == 0)
        {
            return WarmStart.Empty;
        }

        lock (_lock)
        {
            while (_steps.Count == 0 || _steps[^1].Size.Smaller().Count >= count)
            {
                Extend(problem, worker);
            }

            return _steps[Math.Max(0, _steps.FindLastIndex(step => step.Size.Count >= count))].Factors;
        }
    }

    private void Extend(TrainingProblem problem, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        SizeLimit loosest = setting.Size!.Value.Loosest(setting.Rank, problem.Regions);
        SizeLimit size = _steps.Count == 0 ? loosest : _steps[^1].Size.Smaller();
        double shrinkage = DenseShrinkage * AtlasScale(problem.Regions) * size.Count / loosest.Count;
        var fitter = new Fitter(problem, setting with { Shrinkage = shrinkage, Size = size }, worker);
        var rough = new StoppingRule(0.3, setting.Options.MaxIterations);
        if (_steps.Count == 0)
        {
            fitter.Begin(0, rough);
        }
        else
        {
            fitter.Begin(_steps[^1].Factors, size);
        }

        _damping = fitter.Sketch(_damping);
        if ((double)size.Count * problem.Regions / loosest.Count is > LeastSearched and <= MostSearched)
        {
            fitter.Search(0, rough);
        }
        _steps.Add((size, WarmStart.At(fitter.Iterate)));
        OnStep?.Invoke(size, fitter, worker);
    }
}
