using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Losses;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>One run of cross-validation. Each task's result depends on its inputs alone, so threads change nothing.</summary>
internal sealed class CrossValidation(
    CrossValidationOptions options, TrainingProblem whole, FoldSet folds, CurveProgress tracker, Worker worker)
{
    /// <summary>How many folds' solutions the final fit starts from, beside the spectral start.</summary>
    private const int FoldStarts = 3;

    private const int MostRankToRestart = 6;

    public static CrossValidationResult<RegressionModel> Run(
        TrainingProblem problem, CrossValidationOptions options, IProgress<double>? progress, Worker worker)
    {
        var plan = new FoldPlan(problem, options);
        int[] sample = new Setting(options, options.RanksToTry[0], 0).ChooseSample(problem);

        // In order of fold, so that a fold can skip whole panels.
        TrainingProblem whole = problem.WithSample([.. sample.OrderBy(subject => plan.FirstAssignment[subject])], worker);
        using var folds = new FoldSet(whole, plan, options, FoldRule(options).Tolerance, worker);
        return new CrossValidation(options, whole, folds, new CurveProgress(progress, folds.Count), worker).Search();
    }

    /// <summary>Folds only rank settings, and a tenfold tolerance barely moves their errors.</summary>
    private static StoppingRule FoldRule(RegressionOptions options) =>
        new(Math.Max(options.Tolerance, Math.Min(0.1, 10 * options.Tolerance)), options.MaxIterations);

    private CrossValidationResult<RegressionModel> Search()
    {
        double[] shrinkages = [.. options.Shrinkages.Distinct()];
        double covariatesOnlyError = folds.Pool(folds.Map(worker, (_, fold, lane) => Predictors.CovariatesOnlyError(fold, lane)));
        double[][] penalties = worker.Map(shrinkages.Length, (index, lane) => Penalties(shrinkages[index], lane));
        int? patience = options.Penalties is null ? ErrorCurve.UsualPatience : null;
        List<ErrorCurve> curves = [.. options.RanksToTry.SelectMany(rank => shrinkages.Select((shrinkage, index) =>
            new ErrorCurve(new Setting(options, rank, shrinkage), penalties[index], patience, folds.Count)))];
        Follow([.. curves], options.AutoRank ? 0.3 : 0.95);
        ErrorCurve chosen = options.AutoRank
            ? new RankSearch(curves, whole, options, curve => Follow([curve], 0.5)).Run(RidgeCurves())
            : curves.MinBy(curve => curve.BestError)!;
        (chosen, int level) = options.OneStandardError ? Sparsest(curves) : (chosen, chosen.Best);

        FitResult<RegressionModel> fit = FitWhole(chosen, level, [.. chosen.Warnings(level)]);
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
            Array.ForEach(open, curve => curve.Update(folds.Shares));
        }
    }

    /// <summary>The model at full rank and no L1 penalty, one curve a shrinkage; none where the options rule it out.</summary>
    private ErrorCurve[] RidgeCurves()
    {
        var setting = new Setting(options, whole.Regions, Shrinkage: 1);
        if (!setting.IsRidge(whole, 0) || options.Penalties is not null || options.Shrinkages.Count == 1
            || !folds.AreFew)
        {
            return [];
        }

        return [.. RidgePath.Follow(folds, options.MaxIterations, worker).Skip(1).Select(tuning =>
        {
            var curve = new ErrorCurve(setting with { Shrinkage = tuning.Shrinkage }, [0], null, folds.Count);
            foreach ((FoldPath path, FoldFit fit) in curve.Paths.Zip(tuning.Fits))
            {
                path.Fits.Add(fit);
            }

            curve.Update(folds.Shares);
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
                (task, lane) => Step(steps[task / folds.Count], task % folds.Count, folds[task % folds.Count], lane),
                mostAtOnce: curves.Length * folds.Count);
            return;
        }

        folds.Map(worker, (index, fold, lane) =>
        {
            Array.ForEach(steps, curve => Step(curve, index, fold, lane));
            return 0;
        });

        void Step(ErrorCurve curve, int index, TrainingProblem fold, Worker lane)
        {
            lock (curve.Paths[index])
            {
                curve.Paths[index].Advance(fold, curve, FoldRule(options), folds.AreFew, lane);
            }

            tracker.Step();
        }
    }

    private FitResult<RegressionModel> FitWhole(ErrorCurve curve, int level, string[] warnings)
    {
        using Arena.Scope scope = worker.Arena.Open();
        double penalty = curve.Penalties[level];
        var rule = new StoppingRule(options.Tolerance, options.MaxIterations);
        var final = new Fitter(whole, curve.Setting, worker);
        SolverReport report;
        if (curve.Setting.Restarts || curve.Setting.IsRidge(whole, penalty))
        {
            report = final.Fit(penalty, rule);
        }
        else
        {
            (SolverReport best, WarmStart factors) = BestOfStarts(curve, level);
            final.Begin(factors);
            report = final.Polish(penalty, rule).Plus(best);
        }

        return FitReport.Of(final, final.Finish(report, penalty, rule), penalty, warnings);
    }

    /// <summary>The objective has many local minima, so the fit runs from several starts and keeps the lowest.</summary>
    private (SolverReport Report, WarmStart Factors) BestOfStarts(ErrorCurve curve, int level)
    {
        StoppingRule rule =
            FoldRule(options) with { Tolerance = Math.Min(FoldRule(options).Tolerance, Math.Max(options.Tolerance, 0.01)) };

        // At a high rank the minima are many and alike, and each start is slow.
        int starts = curve.Setting.Rank > MostRankToRestart ? 2 : 1 + Math.Min(folds.Count, FoldStarts);
        return worker.Map(starts, (start, lane) =>
        {
            using Arena.Scope scope = lane.Arena.Open();
            var fitter = new Fitter(folds.Whole, curve.Setting, lane);
            if (start > 0)
            {
                fitter.Begin(curve.Paths[start - 1].Fits[level].Factors);
            }

            SolverReport report = start == 0
                ? fitter.Fit(curve.Penalties[level], rule)
                : fitter.Solve(curve.Penalties[level], rule);
            return (Report: report, Factors: WarmStart.At(fitter.Iterate));
        }).MinBy(fit => (fit.Report.Status != ConvergenceStatus.Converged, fit.Report.Objective));
    }
}
