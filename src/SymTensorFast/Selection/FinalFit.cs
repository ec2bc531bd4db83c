using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>Fits all subjects with the chosen setting.</summary>
internal static class FinalFit
{
    /// <summary>How many folds' solutions it starts from, beside the spectral start.</summary>
    private const int FoldStarts = 3;

    /// <summary>At a higher rank the minima are many and alike, and each start is slow.</summary>
    private const int MostRankToRestart = 6;

    /// <summary>With so many, a minimum that the folds' solutions all lead to is not worth a start from nothing.</summary>
    public const int ManySubjects = 5000;

    private const double SameMinimum = 1e-5;

    public static FitResult<RegressionModel> Of(FoldSet folds, Choice choice, Worker worker)
    {
        TrainingProblem whole = folds.Exact;
        using Arena.Scope scope = worker.Arena.Open();
        (Setting setting, double penalty, _, _) = choice.Chosen;
        var rule = new StoppingRule(setting.Options.Tolerance, setting.Options.MaxIterations);
        var final = new Fitter(whole, setting, worker);
        SolverReport report;
        if ((setting.Restarts && setting.Size is null) || setting.IsRidge(whole, penalty))
        {
            report = final.Fit(penalty, rule);
        }
        else
        {
            (SolverReport best, WarmStart factors) = BestOfStarts(folds, choice.Chosen, worker);
            folds.Close();
            report = final.Resume(factors, best, penalty, rule);
        }

        string[] warnings = [.. choice.Warnings, .. Shortfall(choice.Chosen)];
        return FitReport.Of(final, final.Finish(report, penalty, rule), penalty, warnings, Interval(whole, folds, choice.Chosen));
    }

    /// <summary>The objective has many local minima, so the fit runs from several starts and keeps the lowest.</summary>
    private static (SolverReport Report, WarmStart Factors) BestOfStarts(FoldSet folds, Trial chosen, Worker worker)
    {
        double tolerance = Math.Min(folds.Rule.Tolerance, Math.Max(chosen.Setting.Options.Tolerance, 0.01));
        StoppingRule rule = folds.Rule with { Tolerance = tolerance };
        int starts = Math.Min(folds.Count, chosen.Setting.Rank > MostRankToRestart ? 1 : FoldStarts);
        bool mayAgree = starts == FoldStarts && folds.Whole.Subjects >= ManySubjects;
        List<(SolverReport Report, WarmStart Factors)> fits = [.. folds.Together(mayAgree ? starts : starts + 1, worker, From)];
        if (mayAgree && fits.Max(fit => fit.Report.Objective) > (1 + SameMinimum) * fits.Min(fit => fit.Report.Objective))
        {
            fits.Add(From(starts, worker));
        }

        return fits.MinBy(fit => (!fit.Report.Converged, fit.Report.Objective));

        // The start after the folds' is the spectral one.
        (SolverReport Report, WarmStart Factors) From(int start, Worker lane)
        {
            using Arena.Scope scope = lane.Arena.Open();
            var fitter = new Fitter(folds.Whole, chosen.Setting, lane);
            if (start < starts)
            {
                fitter.Begin(chosen.Fits[start].Factors);
            }

            SolverReport report = start < starts ? fitter.Solve(chosen.Penalty, rule) : fitter.Fit(chosen.Penalty, rule);
            return (report, WarmStart.At(fitter.Iterate));
        }
    }

    private static string[] Shortfall(Trial chosen) =>
        chosen.Fits.Count(fit => !fit.Converged) is > 0 and int count && chosen.Setting.Options.Solver != Solver.Paper
            ?
            [
                InvariantText.Of(
                    $"At the chosen setting, the fit stopped short of its tolerance in {count} of {chosen.Fits.Length} ")
                + "folds, so the held-out error is approximate.",
            ]
            : [];

    /// <summary>From the residuals of the first repeat's folds.</summary>
    private static PredictionInterval? Interval(TrainingProblem whole, FoldSet folds, Trial chosen)
    {
        Family family = chosen.Setting.Options.Family;
        if (!PredictionInterval.Suits(family) || chosen.Fits[0].Predictors is [])
        {
            return null;
        }

        double[] means = new double[whole.Subjects * whole.Outputs];
        for (int fold = 0; fold < folds.Plan.Folds; fold++)
        {
            int[] subjects = folds.Plan.Split(fold).HeldOut;
            foreach ((int place, double predictor) in chosen.Fits[fold].Predictors.Index())
            {
                (int output, int subject) = Math.DivRem(place, subjects.Length);
                means[(subjects[subject] * whole.Outputs) + output] = whole.Likelihood.Mean(predictor);
            }
        }

        return PredictionInterval.From(family, whole.Data, means);
    }
}
