using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Fitting;

/// <summary>Turns a solver's state into what users get.</summary>
internal static class FitReport
{
    public static FitResult<RegressionModel> Of(Fitter fitter, SolverReport report, double penalty, IEnumerable<string> warnings)
    {
        TrainingProblem problem = fitter.Problem;
        var basics = new ModelBasics(
            fitter.Setting.Options.Family, problem.Layout, penalty, fitter.Setting.Shrinkage,
            [.. problem.Moments.Mean.AsSpan(0, problem.Layout.Length)], problem.Tangent);
        FittedEffects effects = fitter.Effects.Identified();
        RegressionModel model = fitter.Objective.Form.ToModel(basics with { Thresholds = [.. effects.Own] }, effects, fitter.Iterate);
        return new(model, report, [.. problem.Warnings, .. warnings, .. Shortfall(report)]);
    }

    private static string[] Shortfall(SolverReport report) => report.Status switch
    {
        ConvergenceStatus.IterationLimit =>
        [
            InvariantText.Of($"The fit stopped at the iteration limit, with a stationarity of {report.Stationarity:G2}. ")
                + "Raise the limit, the tolerance or the penalty.",
        ],
        ConvergenceStatus.Stalled when report.Solver == Solver.Paper =>
        [
            InvariantText.Of(
                $"The paper's algorithm settled at a stationarity of {report.Stationarity:G2}, which is no minimum. ")
                + "It is kept for comparison: for a result, use the default solver.",
        ],
        ConvergenceStatus.Stalled =>
        [
            InvariantText.Of(
                $"The fit stopped at a stationarity of {report.Stationarity:G2}, where rounding hides any further gain. ")
                + "Raise the tolerance or the penalty, or use double precision.",
        ],
        _ => [],
    };
}
