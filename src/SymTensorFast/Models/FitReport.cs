using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Solvers;

namespace SymTensorFast.Models;

/// <summary>Turns a solver's state into what users get.</summary>
internal static class FitReport
{
    public static FitResult Of(SymmetricFitter fitter, SolverReport report, Family family, double penalty, IEnumerable<string> warnings)
    {
        SymmetricObjective objective = fitter.Objective;
        List<(double Weight, ImmutableArray<double> Factor)> components = [];
        for (int r = 0; r < objective.Rank; r++)
        {
            ReadOnlySpan<double> factor = objective.Factor(fitter.Iterate, r);
            double squares = TensorPrimitives.SumOfSquares(factor);
            if (squares > 0)
            {
                double divisor = Math.CopySign(Math.Sqrt(squares), TensorPrimitives.MaxMagnitude(factor));
                components.Add((fitter.Iterate.Signs[r] * squares, [.. factor.ToArray().Select(value => value == 0 ? 0 : value / divisor)]));
            }
        }

        components = [.. components.OrderByDescending(component => Math.Abs(component.Weight))];
        fitter.Coefficients(out double[] effects);
        var model = new SymmetricModel(
            family,
            objective.Regions,
            effects[0],
            [.. effects.AsSpan(1)],
            [.. components.Select(component => component.Weight)],
            [.. components.Select(component => component.Factor)],
            penalty,
            fitter.Setting.Shrinkage,
            [.. objective.Loss.Training.Moments.Mean.AsSpan(0, Triangle.Length(objective.Regions))]);
        return new FitResult(model, report.Status, report.Objective, report.Stationarity, report.Iterations, report.Solver)
        {
            Warnings = [.. warnings, .. Shortfall(report)],
        };
    }

    private static string[] Shortfall(SolverReport report) => report.Status switch
    {
        ConvergenceStatus.IterationLimit =>
            [FormattableString.Invariant($"The fit stopped at the iteration limit, with a stationarity of {report.Stationarity:G2}. Raise the limit, the tolerance or the penalty.")],
        ConvergenceStatus.Stalled =>
            [FormattableString.Invariant($"The fit stopped at a stationarity of {report.Stationarity:G2}, where rounding hides any further gain. Raise the tolerance or the penalty, or use double precision.")],
        _ => [],
    };
}
