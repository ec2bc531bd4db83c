using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>One run of cross-validation. Each task's result depends on its inputs alone, so threads change nothing.</summary>
internal sealed class CrossValidation(
    CrossValidationOptions options, Problem whole, FoldSet folds, CurveProgress tracker, Worker worker)
{
    /// <summary>How many folds' solutions the final fit starts from, beside the spectral start.</summary>
    private const int FoldStarts = 3;

    private const int MostRankToRestart = 6;

    private readonly double[] _foldShares = new double[folds.Count];

    public static CrossValidationResult<RegressionModel> Run(
        CheckedData all, int subjectsGiven, CrossValidationOptions options, int[] ranks, IProgress<double>? progress,
        Worker worker)
    {
        var plan = new FoldPlan(all, subjectsGiven, options);

        // In order of fold, so that a fold can skip whole panels.
        int[] sample = SolverChoice.Sample(new Setting(options, ranks[0], 0), all.Training);
        var whole = Problem.Of(all.Training, [.. sample.OrderBy(subject => plan.FirstAssignment[subject])], worker);
        using var folds = new FoldSet(all.Data, whole, plan, options.Shortcuts, FoldRule(options).Tolerance, worker);
        return new CrossValidation(options, whole, folds, new CurveProgress(progress, folds.Count), worker)
            .Search(ranks, all.Warnings);
    }

    /// <summary>Folds only rank settings, and a tenfold tolerance barely moves their errors.</summary>
    private static StoppingRule FoldRule(RegressionOptions options) =>
        new(Math.Max(options.Tolerance, Math.Min(0.1, 10 * options.Tolerance)), options.MaxIterations);

    private CrossValidationResult<RegressionModel> Search(int[] ranks, List<string> warnings)
    {
        double[] shrinkages = [.. options.Shrinkages.Distinct()];
        (double[][] penalties, double covariatesOnlyError) = Prepare(shrinkages);
        int? patience = options.Penalties is null ? ErrorCurve.UsualPatience : null;
        List<ErrorCurve> curves = [.. ranks.SelectMany(rank => shrinkages.Select((shrinkage, index) =>
            new ErrorCurve(new Setting(options, rank, shrinkage), penalties[index], patience, folds.Count)))];
        Follow([.. curves], options.AutoRank ? 0.3 : 0.95);
        ErrorCurve chosen = options.AutoRank
            ? new RankSearch(curves, whole.Training, options, curve => Follow([curve], 0.5)).Run(RidgeCurves())
            : curves.MinBy(curve => curve.BestError)!;
        (chosen, int level) = options.OneStandardError ? Sparsest(curves) : (chosen, chosen.Best);

        FitResult<RegressionModel> fit = FitWhole(chosen, level, [.. warnings, .. chosen.Warnings(level)]);
        tracker.Finish();
        return new(fit, chosen.Setting.Rank, chosen.Error(level), covariatesOnlyError,
            [.. curves.SelectMany(curve => curve.FoldErrors())]);
    }

    private void Follow(ErrorCurve[] curves, double shareOfProgress)
    {
        tracker.Begin(curves, shareOfProgress);
        while (curves.Where(curve => curve.Levels < curve.LevelsNeeded).ToArray() is { Length: > 0 } open)
        {
            Advance(open);
            Array.ForEach(open, curve => curve.Update(_foldShares));
        }
    }

    /// <summary>The model at full rank and no L1 penalty, one curve a shrinkage; none where the options rule it out.</summary>
    private ErrorCurve[] RidgeCurves()
    {
        var setting = new Setting(options, whole.Training.Regions, Shrinkage: 1);
        if (!setting.IsRidge(whole.Training, 0) || options.Penalties is not null || options.Shrinkages.Count == 1
            || !folds.AreKept)
        {
            return [];
        }

        return [.. RidgePath.Follow(folds, worker).Skip(1).Select(tuning =>
        {
            var curve = new ErrorCurve(setting with { Shrinkage = tuning.Shrinkage }, [0], null, folds.Count);
            foreach ((FoldPath path, double error) in curve.Paths.Zip(tuning.FoldErrors))
            {
                path.Fits.Add(new FoldFit(error, [], NonZeros: int.MaxValue, Converged: true));
            }

            curve.Update(_foldShares);
            return curve;
        })];
    }

    /// <summary>
    /// Of all within one standard error of the least error, the setting with the fewest non-zero parameters in its folds.
    /// </summary>
    private (ErrorCurve Curve, int Level) Sparsest(List<ErrorCurve> curves)
    {
        ErrorCurve best = curves.MinBy(curve => curve.BestError)!;
        double bound = best.BestError + best.StandardError(options.Folds);
        return curves.SelectMany(curve => Enumerable.Range(0, curve.Levels).Select(level => (Curve: curve, Level: level)))
            .Where(point => !(point.Curve.Error(point.Level) > bound))
            .MinBy(point => (point.Curve.Paths.Average(path => path.Fits[point.Level].NonZeros), point.Curve.Error(point.Level)));
    }

    /// <summary>Finds each shrinkage's penalties and builds the folds, side by side.</summary>
    private (double[][] Penalties, double CovariatesOnlyError) Prepare(double[] shrinkages)
    {
        double[] errors = new double[folds.Count];
        double[][] penalties = new double[shrinkages.Length][];
        worker.For(shrinkages.Length + folds.Count, (task, lane) =>
        {
            if (task < shrinkages.Length)
            {
                penalties[task] = Penalties(shrinkages[task], lane);
                return;
            }

            int index = task - shrinkages.Length;
            Fold fold = folds.Get(index, lane);
            (_foldShares[index], errors[index]) = (fold.Weight, fold.CovariatesOnlyError(lane));
            folds.Release(fold);
        });
        TensorPrimitives.Divide(_foldShares, _foldShares.Sum(), _foldShares);
        return (penalties, errors.Zip(_foldShares, (error, share) => error * share).Sum());
    }

    private double[] Penalties(double shrinkage, Worker lane)
    {
        if (options.Penalties is not null)
        {
            return PenaltyGrid.Falling(options.Penalties);
        }

        double largest = Fitter.LargestPenalty(folds.Whole, new Setting(options, 1, shrinkage), FoldRule(options), lane);
        return PenaltyGrid.From(largest, PenaltyGrid.MostLevels);
    }

    private void Advance(ErrorCurve[] curves)
    {
        ErrorCurve[] steps = [.. Enumerable.Range(0, curves.Max(curve => curve.LevelsNeeded - curve.Levels))
            .SelectMany(step => curves.Where(curve => curve.Levels + step < curve.LevelsNeeded))];
        if (folds.AreKept)
        {
            // A task is one step of one path, not the whole path, so that five folds keep two threads equally busy.
            worker.For(
                steps.Length * folds.Count,
                (task, lane) => Step(steps[task / folds.Count], task % folds.Count, folds.Get(task % folds.Count, lane), lane),
                mostAtOnce: curves.Length * folds.Count);
            return;
        }

        worker.For(folds.Count, (index, lane) =>
        {
            Fold fold = folds.Get(index, lane);
            Array.ForEach(steps, curve => Step(curve, index, fold, lane));
            folds.Release(fold);
        });

        void Step(ErrorCurve curve, int index, Fold fold, Worker lane)
        {
            lock (curve.Paths[index])
            {
                curve.Paths[index].Advance(fold, curve, FoldRule(options), folds.AreKept, lane);
            }

            tracker.Step();
        }
    }

    private FitResult<RegressionModel> FitWhole(ErrorCurve curve, int level, string[] warnings)
    {
        using Arena.Scope scope = worker.Arena.Open();
        double penalty = curve.Penalties[level];
        var rule = new StoppingRule(options.Tolerance, options.MaxIterations);
        var final = Fitter.Create(whole, curve.Setting, worker);
        SolverReport report;
        if (curve.Setting.Restarts || curve.Setting.IsRidge(whole.Training, penalty))
        {
            report = final.Fit(penalty, rule);
        }
        else
        {
            (SolverReport best, double[] factors) = BestOfStarts(curve, level);
            final.StartFrom(factors);
            report = final.Polish(penalty, rule);
            report = report with { Iterations = best.Iterations + report.Iterations };
        }

        return FitReport.Of(final, final.Finish(report, penalty, rule), penalty, warnings);
    }

    /// <summary>The objective has many local minima, so the fit runs from several starts and keeps the lowest.</summary>
    private (SolverReport Report, double[] Factors) BestOfStarts(ErrorCurve curve, int level)
    {
        StoppingRule rule =
            FoldRule(options) with { Tolerance = Math.Min(FoldRule(options).Tolerance, Math.Max(options.Tolerance, 0.01)) };

        // At a high rank the minima are many and alike, and each start is slow.
        int starts = curve.Setting.Rank > MostRankToRestart ? 2 : 1 + Math.Min(folds.Count, FoldStarts);
        return worker.Map(starts, (start, lane) =>
        {
            using Arena.Scope scope = lane.Arena.Open();
            var fitter = Fitter.Create(folds.Whole, curve.Setting, lane);
            if (start > 0)
            {
                fitter.StartFrom(curve.Paths[start - 1].Fits[level].Factors);
            }

            SolverReport report = start == 0
                ? fitter.Fit(curve.Penalties[level], rule)
                : fitter.Solve(curve.Penalties[level], rule);
            return (Report: report, Factors: fitter.SaveFactors());
        }).MinBy(fit => (fit.Report.Status != ConvergenceStatus.Converged, fit.Report.Objective));
    }
}
