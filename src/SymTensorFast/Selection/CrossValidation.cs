using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>One run of cross-validation. Each task's result depends on its inputs alone, so threads change nothing.</summary>
internal sealed class CrossValidation(CrossValidationOptions options, Problem whole, FoldSet folds, Worker worker)
{
    /// <summary>How many folds' solutions the final fit starts from, beside the spectral start.</summary>
    private const int FoldStarts = 3;

    private readonly double[] _foldShares = new double[folds.Count];

    public static CrossValidationResult<RegressionModel> Run(
        CheckedData all, int subjectsGiven, CrossValidationOptions options, int[] ranks, IProgress<double>? progress, Worker worker)
    {
        var plan = new FoldPlan(all, subjectsGiven, options);

        // In order of fold, so that a fold can skip whole panels.
        int[] sample = SolverChoice.Sample(Setting.Of(options, ranks[0], 0), all.Training);
        var whole = Problem.Of(all.Training, [.. sample.OrderBy(subject => plan.FirstAssignment[subject])], worker);
        using var folds = new FoldSet(all.Data, whole, plan, options.Shortcuts, FoldRule(options).Tolerance, worker);
        return new CrossValidation(options, whole, folds, worker).Search(ranks, progress, all.Warnings);
    }

    /// <summary>Folds only rank settings, and a tenfold tolerance barely moves their errors.</summary>
    private static StoppingRule FoldRule(RegressionOptions options) =>
        new(Math.Max(options.Tolerance, Math.Min(0.1, 10 * options.Tolerance)), options.MaxIterations);

    private CrossValidationResult<RegressionModel> Search(int[] ranks, IProgress<double>? progress, List<string> warnings)
    {
        double[] shrinkages = [.. options.Shrinkages.Distinct()];
        (double[][] penalties, double covariatesOnlyError) = Prepare(shrinkages);
        ErrorCurve[] curves = [.. ranks.SelectMany(rank => shrinkages.Select((shrinkage, index) =>
            new ErrorCurve(Setting.Of(options, rank, shrinkage), penalties[index], options.Penalties is null, folds.Count)))];
        var tracker = new CurveProgress(progress, curves, folds.Count);
        while (curves.Where(curve => curve.Levels < curve.LevelsNeeded).ToArray() is { Length: > 0 } open)
        {
            Advance(open, tracker);
            Array.ForEach(open, curve => curve.Update(_foldShares));
        }

        ErrorCurve best = curves.MinBy(curve => curve.BestError)!;
        FitResult<RegressionModel> fit = FitWhole(best, [.. warnings, .. best.Warnings()]);
        tracker.Finish();
        return new(
            fit, best.Setting.Rank, best.BestError, covariatesOnlyError, [.. curves.SelectMany(curve => curve.FoldErrors())]);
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

        using Arena.Scope scope = lane.Arena.Open();
        var fitter = Fitter.Create(folds.Whole, Setting.Of(options, 1, shrinkage), lane);
        return PenaltyGrid.From(fitter.LargestPenalty(FoldRule(options)), PenaltyGrid.MostLevels);
    }

    private void Advance(ErrorCurve[] curves, CurveProgress tracker)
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

    /// <summary>The objective has many local minima, so the fit runs from several starts and keeps the lowest.</summary>
    private FitResult<RegressionModel> FitWhole(ErrorCurve curve, string[] warnings)
    {
        double penalty = curve.Penalties[curve.Best];
        var rule = new StoppingRule(options.Tolerance, options.MaxIterations);
        StoppingRule searchRule = rule with { Tolerance = Math.Min(FoldRule(options).Tolerance, Math.Max(rule.Tolerance, 0.01)) };
        (SolverReport Report, double[] Factors)[] fits = worker.Map(1 + Math.Min(folds.Count, FoldStarts), (start, lane) =>
        {
            using Arena.Scope scope = lane.Arena.Open();
            var fitter = Fitter.Create(folds.Whole, curve.Setting, lane);
            if (start == 0)
            {
                fitter.StartSpectral();
            }
            else
            {
                fitter.StartFrom(curve.Paths[start - 1].Fits[curve.Best].Factors);
            }

            return (start == 0 ? fitter.Search(penalty, searchRule) : fitter.Solve(penalty, searchRule), fitter.SaveFactors());
        });

        (SolverReport best, double[] factors) = fits.MinBy(fit => (fit.Report.Status != ConvergenceStatus.Converged, fit.Report.Objective));
        using Arena.Scope scope = worker.Arena.Open();
        var final = Fitter.Create(whole, curve.Setting, worker);
        final.StartFrom(factors);
        SolverReport report = final.Polish(penalty, rule);
        return FitReport.Of(final, report with { Iterations = best.Iterations + report.Iterations }, options.Family, penalty, warnings);
    }
}
