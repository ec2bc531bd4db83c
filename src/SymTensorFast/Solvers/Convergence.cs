namespace SymTensorFast.Solvers;

/// <summary>When a solver stops.</summary>
internal readonly record struct StoppingRule(double Tolerance, int MaxIterations);

/// <summary>How a solver's run ended.</summary>
internal readonly record struct SolverReport(
    ConvergenceStatus Status, double Objective, double Stationarity, int Iterations, Solver Solver);

internal interface ISolver
{
    /// <summary>Moves an evaluated iterate to a stationary point. It allocates nothing after warm-up.</summary>
    SolverReport Minimise(Iterate iterate, double penalty, StoppingRule rule);
}

/// <summary>The one stopping rule of every solver.</summary>
/// <param name="objective">What is minimised.</param>
/// <param name="start">The first iterate. Without a penalty, its slope is what stationarity is a share of.</param>
/// <param name="penalty">The weight of the L1 norm.</param>
/// <param name="rule">The tolerance and the iteration limit.</param>
/// <param name="patience">How many iterations without any gain show that only rounding is left.</param>
internal struct Convergence(Objective objective, Iterate start, double penalty, StoppingRule rule, int patience)
{
    private readonly double _scale = penalty > 0 ? penalty : Objective.Violation(start, 0);
    private double _bestValue = double.PositiveInfinity;
    private double _bestViolation = double.PositiveInfinity;
    private int _lastGain;
    private int _iterations = -1;
    private double _value;
    private ConvergenceStatus _status;

    /// <summary>The violation of optimality at the last iterate.</summary>
    public double Violation { get; private set; }

    /// <summary>The violation that is small enough.</summary>
    public readonly double Target => rule.Tolerance * _scale;

    /// <summary>Call before each iteration. If it returns true, <see cref="Report"/> says why.</summary>
    public bool IsDone(Iterate iterate)
    {
        _iterations++;
        Violation = Objective.Violation(iterate, penalty);
        double value = Objective.Value(iterate, penalty);
        if (value < _bestValue - (objective.Rounding * value) || Violation < 0.9 * _bestViolation)
        {
            (_bestValue, _bestViolation, _lastGain) =
                (Math.Min(value, _bestValue), Math.Min(Violation, _bestViolation), _iterations);
        }

        bool stalled = _iterations - _lastGain > patience, exhausted = _iterations >= rule.MaxIterations;
        if ((Violation <= Target || stalled || exhausted) && objective.Refine(iterate))
        {
            Violation = Objective.Violation(iterate, penalty);
        }

        _value = Objective.Value(iterate, penalty);
        _status =
            Violation <= Target
                ? ConvergenceStatus.Converged
                : stalled ? ConvergenceStatus.Stalled : ConvergenceStatus.IterationLimit;
        return Violation <= Target || stalled || exhausted;
    }

    public readonly SolverReport Report(Solver solver) =>
        new(_status, _value, Violation == 0 ? 0 : Violation / _scale, _iterations, solver);
}
