using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>
/// Fits settings of a limited size in every fold, each once. A fold's fits of one rank share one path of pruning.
/// </summary>
internal sealed class SizeTrials(FoldSet folds, SearchProgress progress, Worker worker)
{
    private readonly Dictionary<int, (PruningPath Path, List<(int Size, FoldFit Fit)> Sketches)[]> _byRank = [];

    public List<Trial> All { get; } = [];

    public Trial[] Run(IEnumerable<(Setting Setting, double Penalty)> settings)
    {
        (Setting Setting, double Penalty)[] wanted = [.. settings.Distinct()];
        (Setting Setting, double Penalty)[] unknown = [.. wanted.Where(one => Find(one) is null)];
        foreach ((Setting setting, _) in unknown.Where(one => !_byRank.ContainsKey(one.Setting.Rank)))
        {
            _byRank[setting.Rank] = [.. Enumerable.Range(0, folds.Count).Select(_ => NewPath(setting))];
        }

        FoldFit[][] fits = Array.ConvertAll(unknown, _ => new FoldFit[folds.Count]);
        folds.ForEach(unknown.Length, worker, (step, index, fold, lane) =>
        {
            fits[step][index] = Fit(unknown[step].Setting, unknown[step].Penalty, index, fold, lane);
            progress.Step();
        });
        All.AddRange(unknown.Zip(fits, (one, own) => folds.Pool(one.Setting, one.Penalty, own)));
        return Array.ConvertAll(wanted, one => Find(one)!);
    }

    /// <summary>The rough fits that pruning passes through, largest first, down to the smallest model.</summary>
    public IEnumerable<Trial> Sketches(Setting setting)
    {
        (PruningPath Path, List<(int Size, FoldFit Fit)> Sketches)[] paths = _byRank[setting.Rank];
        folds.Map(worker, (index, fold, lane) => paths[index].Path.Above(2, fold, lane));
        return paths[0].Sketches.Select((sketch, step) => folds.Pool(
            setting with { Size = setting.Size!.Value with { Count = sketch.Size } },
            0,
            [.. paths.Select(fold => fold.Sketches[step].Fit)]));
    }

    private static (PruningPath, List<(int, FoldFit)>) NewPath(Setting setting)
    {
        List<(int, FoldFit)> sketches = [];
        var path = new PruningPath(setting)
        {
            OnStep = (size, fitter, lane) => sketches.Add((size.Count, FoldFit.Of(fitter, WarmStart.Empty, true, lane))),
        };
        return (path, sketches);
    }

    private Trial? Find((Setting Setting, double Penalty) one) => All.Find(trial => (trial.Setting, trial.Penalty) == one);

    private FoldFit Fit(Setting setting, double penalty, int index, TrainingProblem fold, Worker lane)
    {
        SizeLimit size = setting.Size!.Value;
        WarmStart start = _byRank[setting.Rank][index].Path.Above(size.Count, fold, lane);
        using Arena.Scope scope = lane.Arena.Open();
        var fitter = new Fitter(fold, setting, lane);
        fitter.Begin(start, size);
        SolverReport report = fitter.Polish(penalty, folds.Rule);
        var factors = WarmStart.At(fitter.Iterate);
        return FoldFit.Of(fitter, factors, fitter.Finish(report, penalty, folds.Rule).Converged, lane);
    }
}
