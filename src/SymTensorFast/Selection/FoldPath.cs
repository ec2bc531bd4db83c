using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Selection;

/// <summary>One fold's fits along falling penalties. Any worker may take the next step, since it holds no arena memory.</summary>
internal sealed class FoldPath
{
    private Checkpoint? _checkpoint;

    public List<FoldFit> Fits { get; } = [];

    /// <param name="fold">The subjects.</param>
    /// <param name="curve">The setting and its penalties.</param>
    /// <param name="rule">When each fit stops.</param>
    /// <param name="keepDerivatives">Whether to spend memory on saving the next step a pass.</param>
    /// <param name="worker">The threads to use.</param>
    public void Advance(TrainingProblem fold, ErrorCurve curve, StoppingRule rule, bool keepDerivatives, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var fitter = new Fitter(fold, curve.Setting, worker);
        double penalty = curve.Penalties[Fits.Count];
        if (curve.Setting.Restarts || (Fits.Count == 0 && !curve.StartsEmpty))
        {
            fitter.Begin(penalty, rule);
        }
        else if (_checkpoint is not null)
        {
            fitter.Restore(_checkpoint);
        }
        else
        {
            fitter.Begin(Fits.Count > 0 ? Fits[^1].Factors : WarmStart.Empty);
        }

        SolverReport report = fitter.Solve(penalty, rule);
        var factors = WarmStart.At(fitter.Iterate);
        _checkpoint = keepDerivatives ? fitter.Save(_checkpoint) : null;
        report = fitter.Finish(report, penalty, rule);
        Fits.Add(FoldFit.Of(fitter, factors, report.Converged, worker));
    }
}
