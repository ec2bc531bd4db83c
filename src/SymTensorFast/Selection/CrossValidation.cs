using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>One run of cross-validation. Each task's result depends on its inputs alone, so threads change nothing.</summary>
internal sealed class CrossValidation
{
    /// <summary>With more folds than this, as in leave-one-out, keeping them all would take memory of the order of n².</summary>
    private const int MostKeptFolds = 64;

    private readonly CrossValidationOptions _options;
    private readonly Worker _worker;
    private readonly CheckedData _data;
    private readonly FoldPlan _plan;
    private readonly Problem _whole;
    private readonly Fold?[] _kept;
    private readonly double[] _foldShares;
    private readonly double _covariatesOnlyError;
    private readonly StoppingRule _foldRule;
    private readonly ErrorCurve[] _curves;
    private readonly CurveProgress _progress;

    public CrossValidation(Dataset data, CrossValidationOptions options, int[] ranks, IProgress<double>? progress, Worker worker)
    {
        (_options, _worker) = (options, worker);
        _data = new CheckedData(data, options.Family, worker);
        _plan = new FoldPlan(_data, data.Subjects, options);
        _foldRule = new StoppingRule(Math.Max(options.Tolerance, Math.Min(0.1, Stats.K("FT", 10) * options.Tolerance)), options.MaxIterations);

        // In order of fold, so that a fold can skip whole panels.
        int[] sample = SolverChoice.Sample(options.Solver, ranks[0], _data.Data.Subjects, data.Matrices.Regions);
        var panels = new SubjectPanels(_data.Training, [.. sample.OrderBy(subject => _plan.FirstAssignment[subject])], worker);
        _whole = new Problem(_data.Training, new CurvatureSample(panels, subject => subject));

        double[] shrinkages = [.. options.Shrinkages.Distinct()], errors = new double[_plan.Count];
        double[][] penalties = new double[shrinkages.Length][];
        (_kept, _foldShares) = (new Fold?[_plan.Count], new double[_plan.Count]);
        worker.For(shrinkages.Length + _plan.Count, (task, lane) =>
        {
            if (task < shrinkages.Length)
            {
                penalties[task] = Penalties(shrinkages[task], lane);
                return;
            }

            int index = task - shrinkages.Length;
            Fold fold = GetFold(index, lane);
            (_kept[index], _foldShares[index], errors[index]) = (KeepsFolds ? fold : null, fold.Weight, fold.CovariatesOnlyError(lane));
        });

        double total = _foldShares.Sum();
        _foldShares = [.. _foldShares.Select(weight => weight / total)];
        _covariatesOnlyError = errors.Zip(_foldShares, (error, share) => error * share).Sum();
        _curves = [.. ranks.SelectMany(rank => shrinkages.Select((shrinkage, index) =>
            new ErrorCurve(new Setting(rank, shrinkage, options.Solver), penalties[index], options.Penalties is null, _plan.Count)))];
        _progress = new CurveProgress(progress, _curves, _plan.Count);
    }

    private bool KeepsFolds => _plan.Count <= MostKeptFolds;

    public CrossValidationResult Run()
    {
        while (_curves.Where(curve => curve.Levels < curve.LevelsNeeded).ToArray() is { Length: > 0 } open)
        {
            Advance(open);
            Array.ForEach(open, curve => curve.Update(_foldShares));
        }

        ErrorCurve best = _curves.MinBy(curve => curve.BestError)!;
        FitResult fit = FitWhole(best);
        FoldError[] errors = [.. _curves.SelectMany(curve => Enumerable.Range(0, curve.Levels).SelectMany(level => curve.Paths.Select(
            (path, fold) => new FoldError(curve.Setting.Rank, curve.Setting.Shrinkage, curve.Penalties[level], fold, path.Fits[level].Error))))];
        _progress.Finish();
        return new CrossValidationResult(fit, best.Setting.Rank, best.BestError, _covariatesOnlyError, errors);
    }

    private double[] Penalties(double shrinkage, Worker worker)
    {
        if (_options.Penalties is not null)
        {
            return PenaltyGrid.Falling(_options.Penalties);
        }

        using Arena.Scope scope = worker.Arena.Open();
        var fitter = new SymmetricFitter(_whole, new Setting(1, shrinkage, _options.Solver), worker);
        return PenaltyGrid.From(fitter.LargestPenalty(_foldRule), PenaltyGrid.MostLevels);
    }

    private Fold GetFold(int index, Worker worker) => _kept[index] ?? new Fold(_data.Data, _whole, _plan.Split(index), worker);

    private void Advance(ErrorCurve[] curves)
    {
        if (!KeepsFolds)
        {
            _worker.For(_plan.Count, (index, worker) =>
            {
                Fold fold = GetFold(index, worker);
                foreach (ErrorCurve curve in curves)
                {
                    for (int level = curve.Levels; level < curve.LevelsNeeded; level++)
                    {
                        Step(curve, index, fold, worker);
                    }
                }
            });
            return;
        }

        // A task is one step of one path, not the whole path, so that five folds keep two threads equally busy.
        (ErrorCurve Curve, int Fold)[] steps = [.. Enumerable.Range(0, curves.Max(curve => curve.LevelsNeeded - curve.Levels))
            .SelectMany(step => curves.Where(curve => curve.Levels + step < curve.LevelsNeeded))
            .SelectMany(curve => Enumerable.Range(0, _plan.Count).Select(fold => (curve, fold)))];
        _worker.For(
            steps.Length,
            (task, worker) => Step(steps[task].Curve, steps[task].Fold, GetFold(steps[task].Fold, worker), worker),
            mostAtOnce: curves.Length * _plan.Count);
    }

    private void Step(ErrorCurve curve, int index, Fold fold, Worker worker)
    {
        lock (curve.Paths[index])
        {
            curve.Paths[index].Advance(fold, curve, _foldRule, KeepsFolds, worker);
        }

        _progress.Step();
    }

    /// <summary>The objective has many local minima, so the fit runs from several starts and keeps the lowest.</summary>
    private FitResult FitWhole(ErrorCurve curve)
    {
        double penalty = curve.Penalties[curve.Best];
        var rule = new StoppingRule(_options.Tolerance, _options.MaxIterations);
        string[] warnings = [.. _data.Warnings, .. Warnings(curve)];
        FitResult[] fits = _worker.Map(1 + Math.Min(_plan.Count, (int)Stats.K("FS", 3)), (start, worker) =>
        {
            using Arena.Scope scope = worker.Arena.Open();
            var fitter = new SymmetricFitter(_whole, curve.Setting, worker);
            if (start == 0)
            {
                fitter.StartSpectral();
            }
            else
            {
                fitter.StartFrom(curve.Paths[start - 1].Fits[curve.Best].Factors);
            }

            return FitReport.Of(fitter, fitter.Solve(penalty, rule), _options.Family, penalty, warnings);
        });
        if (Stats.K("SHOW", 0) > 0) { Console.WriteLine(string.Join(" ", fits.Select(f => FormattableString.Invariant($"{f.Objective:F4}/{f.Iterations}")))); }
        return fits.MinBy(fit => (!fit.Converged, fit.Objective))!;
    }

    private IEnumerable<string> Warnings(ErrorCurve curve)
    {
        if (curve.Penalties.Length > 1 && curve.Best == curve.Penalties.Length - 1 && curve.Penalties[^1] > 0)
        {
            yield return FormattableString.Invariant(
                $"The best penalty, {curve.Penalties[^1]:G3}, is the smallest that was tried. A smaller one may predict better.");
        }

        if (curve.Paths.Count(path => !path.Fits[curve.Best].Converged) is > 0 and int count)
        {
            yield return FormattableString.Invariant(
                $"At the chosen setting, the fit stopped short of its tolerance in {count} of {_plan.Count} folds, so the held-out error is approximate.");
        }
    }
}
