using SymTensorFast.Execution;
using SymTensorFast.Models;

namespace SymTensorFast.Solvers;

/// <summary>
/// One model of any method on one problem, which moves from penalty to penalty. It is all that paths and cross-validation
/// know of a method. It lasts as long as the open scope of the worker's arena.
/// </summary>
internal abstract class Fitter(Problem problem, Setting setting)
{
    public Problem Problem => problem;

    public Setting Setting => setting;

    public abstract FactorObjective Objective { get; }

    public abstract Iterate Iterate { get; }

    protected abstract ISolver Solver { get; }

    protected abstract Revival Revival { get; }

    public static Fitter Create(Problem problem, Setting setting, Worker worker) => new SymmetricFitter(problem, setting, worker);

    public double LargestPenalty(StoppingRule rule) => Revival.LargestPenalty(Iterate, rule);

    public void StartEmpty()
    {
        Objective.Reset(Iterate);
        Objective.Evaluate(Iterate);
    }

    /// <summary>Starts from a decomposition of a ridge estimate.</summary>
    public abstract void StartSpectral();

    /// <summary>Starts from the factors and signs of <see cref="SaveFactors"/>, which may come from other subjects.</summary>
    public void StartFrom(ReadOnlySpan<double> factors)
    {
        Objective.Reset(Iterate);
        factors[..Iterate.Parameters.Length].CopyTo(Iterate.Parameters);
        factors[Iterate.Parameters.Length..].CopyTo(Iterate.Signs);
        Objective.Evaluate(Iterate);
    }

    public double[] SaveFactors() => [.. Iterate.Parameters.Span, .. Iterate.Signs.Span];

    public SolverReport Solve(double penalty, StoppingRule rule) => Revival.Apply(Iterate, Polish(penalty, rule), penalty, rule);

    /// <summary>As <see cref="Solve"/>, and then it looks for a lower minimum: for a fit that users will see.</summary>
    public SolverReport Search(double penalty, StoppingRule rule) => Revival.Exchange(Iterate, Solve(penalty, rule), penalty, rule);

    /// <summary>As <see cref="Solve"/>, but zero components stay zero.</summary>
    public SolverReport Polish(double penalty, StoppingRule rule) => Solver.Minimise(Iterate, penalty, rule);

    /// <summary>C in the layout of a loss, valid until the next call; and the intercept, then the covariates' effects.</summary>
    public ReadOnlySpan<double> Coefficients(out double[] effects)
    {
        ReadOnlySpan<double> coefficients = Objective.Compose(Iterate);
        effects = Objective.Loss.ToOriginalEffects(Iterate.Effects, coefficients);
        return coefficients;
    }

    public abstract RegressionModel ToModel(ModelBasics basics);

    protected Effects FittedEffects()
    {
        Coefficients(out double[] effects);
        return Effects.Of(effects);
    }
}
