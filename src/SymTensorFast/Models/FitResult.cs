namespace SymTensorFast;

/// <summary>A fitted model, and how far its fit got.</summary>
public sealed class FitResult
{
    internal FitResult(SymmetricModel model, ConvergenceStatus status, double objective, double stationarity, int iterations, Solver solver) =>
        (Model, Status, Objective, Stationarity, Iterations, Solver) = (model, status, objective, stationarity, iterations, solver);

    /// <summary>The model.</summary>
    public SymmetricModel Model { get; }

    /// <summary>Why the fit stopped.</summary>
    public ConvergenceStatus Status { get; }

    /// <summary>Whether stationarity fell below the tolerance.</summary>
    public bool Converged => Status == ConvergenceStatus.Converged;

    /// <summary>Half the mean deviance, plus both penalties.</summary>
    public double Objective { get; }

    /// <summary>The largest violation of the optimality conditions, as a share of the penalty.</summary>
    public double Stationarity { get; }

    /// <summary>The solver's iterations, summed over its runs.</summary>
    public int Iterations { get; }

    /// <summary>The algorithm that ran; never <see cref="Solver.Auto"/>.</summary>
    public Solver Solver { get; }

    /// <summary>What the user should know although the fit went ahead, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
