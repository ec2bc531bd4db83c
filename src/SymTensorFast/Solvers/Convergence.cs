using SymTensorFast.Execution;
using SymTensorFast.Penalties;

namespace SymTensorFast.Solvers;

/// <summary>When a solver stops.</summary>
internal readonly record struct StoppingRule(double Tolerance, int MaxIterations)
{
    /// <summary>What the tolerance is a share of where there is no penalty; 0 for the first slope.</summary>
    public double Scale { get; init; }
}

/// <summary>How a solver's run ended.</summary>
internal readonly record struct SolverReport(
    ConvergenceStatus Status, double Objective, double Stationarity, int Iterations, Solver Solver)
{
    /// <summary>How little the solver trusted its model at the end: where its next run nearby should begin.</summary>
    public double Damping { get; init; }

    /// <summary>What the stationarity is a share of.</summary>
    public double Scale { get; init; }

    public bool Converged => Status == ConvergenceStatus.Converged;

    /// <summary>Counts the work of another run too.</summary>
    public SolverReport Plus(SolverReport other) => this with { Iterations = Iterations + other.Iterations };
}

internal interface ISolver
{
    /// <summary>Moves an evaluated iterate to a stationary point. It allocates nothing after warm-up.</summary>
    /// <param name="iterate">The start, and the solution.</param>
    /// <param name="penalty">What is added to the objective.</param>
    /// <param name="rule">When to stop.</param>
    /// <param name="damping">From the report of a run that ended nearby, or 0.</param>
    SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0);
}

/// <summary>The one stopping rule of every solver.</summary>
/// <param name="objective">What is minimised.</param>
/// <param name="start">The first iterate. Without a penalty, its slope is what stationarity is a share of.</param>
/// <param name="penalty">What is added to the objective.</param>
/// <param name="rule">The tolerance and the iteration limit.</param>
/// <param name="patience">How many iterations without any gain show that only rounding is left.</param>
/// <param name="arena">For scratch memory.</param>
internal struct Convergence(Objective objective, Iterate start, Penalty penalty, StoppingRule rule, int patience, Arena arena)
{
    private readonly double _scale =
        penalty.Strength > 0 ? penalty.Strength
        : rule.Scale > 0 ? rule.Scale
        : start.Violation(penalty, arena);
    private double _bestValue = double.PositiveInfinity;
    private double _bestViolation = double.PositiveInfinity;
    private int _lastGain;
    private int _iterations = -1;
    private double _value;

    /// <summary>The violation of optimality at the last iterate.</summary>
    public double Violation { get; private set; }

    /// <summary>The violation that is small enough.</summary>
    public readonly double Target => rule.Tolerance * _scale;

    private readonly bool IsStalled => _iterations - _lastGain > patience;

    private readonly bool ShouldStop => Violation <= Target || IsStalled || _iterations >= rule.MaxIterations;

    /// <summary>Call before each iteration. If it returns true, <see cref="Report"/> says why.</summary>
    public bool IsDone(Iterate iterate)
    {
        _iterations++;
        Measure(iterate);
        if (_value < _bestValue - (objective.Rounding * _value) || Violation < 0.9 * _bestViolation)
        {
            _bestValue = Math.Min(_value, _bestValue);
            _bestViolation = Math.Min(Violation, _bestViolation);
            _lastGain = _iterations;
        }

        if (ShouldStop && objective.Refine(iterate))
        {
            Measure(iterate);
        }

        return ShouldStop;
    }

    public readonly SolverReport Report(Solver solver, double damping)
    {
        ConvergenceStatus shortfall = IsStalled ? ConvergenceStatus.Stalled : ConvergenceStatus.IterationLimit;
        ConvergenceStatus status = Violation <= Target ? ConvergenceStatus.Converged : shortfall;
        double stationarity = Violation == 0 ? 0 : Violation / _scale;
        return new(status, _value, stationarity, _iterations, solver) { Damping = damping, Scale = _scale };
    }

    private void Measure(Iterate iterate)
    {
        Violation = iterate.Violation(penalty, arena);
        _value = iterate.Value(penalty);
    }
}
