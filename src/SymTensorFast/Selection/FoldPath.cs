using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>One fold's fits along falling penalties. Any worker may take the next step, since it holds no arena memory.</summary>
internal sealed class FoldPath
{
    private double[]? _state;

    public List<FoldFit> Fits { get; } = [];

    /// <param name="fold">The subjects.</param>
    /// <param name="curve">The setting and its penalties.</param>
    /// <param name="rule">When each fit stops.</param>
    /// <param name="keepDerivatives">Whether to spend memory on saving the next step a pass.</param>
    /// <param name="worker">The threads to use.</param>
    public void Advance(Fold fold, ErrorCurve curve, StoppingRule rule, bool keepDerivatives, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var fitter = Fitter.Create(fold.Problem, curve.Setting, worker);
        double penalty = curve.Penalties[Fits.Count];
        if (curve.Setting.Restarts || (Fits.Count == 0 && !curve.StartsEmpty))
        {
            fitter.Begin(penalty, rule);
        }
        else if (_state is not null)
        {
            _state.CopyTo(fitter.Iterate.State);
        }
        else if (Fits.Count > 0)
        {
            fitter.StartFrom(Fits[^1].Factors);
        }
        else
        {
            fitter.StartEmpty();
        }

        SolverReport report = fitter.Solve(penalty, rule);
        double[] factors = fitter.SaveFactors();
        if (keepDerivatives)
        {
            fitter.Iterate.State.CopyTo(_state ??= new double[fitter.Iterate.State.Length]);
        }

        report = fitter.Finish(report, penalty, rule);
        ReadOnlySpan<double> coefficients = fitter.Coefficients(out double[] effects);
        Fits.Add(new FoldFit(
            fold.Error(coefficients, effects, worker),
            factors,
            NonZeros: fitter.Iterate.Penalised - factors.AsSpan(0, fitter.Iterate.Penalised).Count(0),
            Converged: report.Status == ConvergenceStatus.Converged));
    }
}
