using SymTensorFast.Curvature;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>
/// One model on one problem, which moves from penalty to penalty. It lasts as long as the open scope of the worker's arena.
/// </summary>
internal sealed class SymmetricFitter
{
    private readonly Arena _arena;
    private readonly ISolver _solver;
    private readonly Revival _revival;

    public SymmetricFitter(Problem problem, Setting setting, Worker worker)
    {
        _arena = worker.Arena;
        Setting = setting;
        Objective = new SymmetricObjective(problem.CreateLoss(worker), setting.Rank, setting.Shrinkage * problem.Training.RidgeUnit, worker);
        Iterate = Objective.NewIterate(_arena);
        var curvature = new SampledCurvature(problem.Training.Outcome, problem.Sample);
        _solver = SolverChoice.Create(setting.Solver, Objective, problem, _arena);
        _revival = new Revival(Objective, new ComponentSearch(Objective, curvature), _solver, _arena);
    }

    public Setting Setting { get; }

    public SymmetricObjective Objective { get; }

    public Iterate Iterate { get; }

    public double LargestPenalty(StoppingRule rule) => _revival.LargestPenalty(Iterate, rule);

    public void StartEmpty()
    {
        Objective.Reset(Iterate);
        Objective.Evaluate(Iterate);
    }

    public void StartSpectral() => SpectralStart.Apply(Objective, Iterate, _arena);

    /// <summary>Starts from the factors and signs of <see cref="SaveFactors"/>, which may come from other subjects.</summary>
    public void StartFrom(ReadOnlySpan<double> factors)
    {
        Objective.Reset(Iterate);
        factors[..Iterate.Parameters.Length].CopyTo(Iterate.Parameters);
        factors[Iterate.Parameters.Length..].CopyTo(Iterate.Signs);
        Objective.Evaluate(Iterate);
    }

    public double[] SaveFactors() => [.. Iterate.Parameters.Span, .. Iterate.Signs.Span];

    public SolverReport Solve(double penalty, StoppingRule rule) => _revival.Apply(Iterate, Polish(penalty, rule), penalty, rule);

    /// <summary>As <see cref="Solve"/>, but zero components stay zero.</summary>
    public SolverReport Polish(double penalty, StoppingRule rule) => _solver.Minimise(Iterate, penalty, rule);

    /// <summary>C in the layout of a loss, valid until the next call; and the intercept, then the covariates' effects.</summary>
    public ReadOnlySpan<double> Coefficients(out double[] effects)
    {
        ReadOnlySpan<double> coefficients = Objective.Compose(Iterate);
        effects = new double[Iterate.Effects.Length];
        Objective.Loss.Training.ToRawEffects(Iterate.Effects, coefficients, effects);
        effects = Objective.Loss.Training.Outcome.Basis.ToOriginal(effects);
        return coefficients;
    }
}
