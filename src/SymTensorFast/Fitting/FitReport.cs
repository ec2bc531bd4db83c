using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Transforms;

namespace SymTensorFast.Fitting;

/// <summary>Turns a solver's state into what users get.</summary>
internal static class FitReport
{
    public static FitResult<RegressionModel> Of(
        Fitter fitter, SolverReport report, double penalty, IEnumerable<string> warnings, PredictionInterval? interval = null)
    {
        TrainingProblem problem = fitter.Problem;
        var basics = new ModelBasics(
            fitter.Setting.Options.Family, problem.Layout, penalty, fitter.Setting.Shrinkage,
            [.. problem.Moments.Mean.AsSpan(0, problem.Layout.Length)], problem.Tangent)
        {
            Transform = StackOrigin.Of(problem.Data.Matrices).Applied,
            Interval = interval,
        };
        FittedEffects effects = fitter.Effects.Identified();
        RegressionModel model = fitter.Objective.Form.ToModel(
            basics with { Thresholds = [.. effects.Own] }, effects, fitter.Iterate);
        return new(model, report, [.. problem.Warnings, .. warnings, .. Separation(fitter, penalty), .. Shortfall(report)]);
    }

    private static string[] Separation(Fitter fitter, double penalty)
    {
        RegressionOptions options = fitter.Setting.Options;
        bool hasClasses = options.Family is Family.Binomial or Family.Multinomial or Family.Ordinal;
        bool isUnbounded = penalty == 0 || options.Relax || options.PenaltyShape != PenaltyShape.Lasso;

        // One subject on the wrong side would cost more than this.
        bool isPerfect = fitter.Iterate.Smooth < Math.Log(2) * fitter.Problem.Weights.Min();
        return hasClasses && isUnbounded && fitter.Setting.Shrinkage == 0 && isPerfect
            ?
            [
                "The model separates the classes perfectly, so its coefficients have no finite estimate, and its probabilities "
                + "are too certain. Give a shrinkage above 0.",
            ]
            : [];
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
