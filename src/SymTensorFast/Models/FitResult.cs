using SymTensorFast.Solvers;

namespace SymTensorFast;

/// <summary>A fitted model, and how far its fit got.</summary>
/// <typeparam name="TModel">The kind of model.</typeparam>
public sealed class FitResult<TModel>
    where TModel : RegressionModel
{
    private readonly SolverReport _report;

    internal FitResult(TModel model, SolverReport report, IReadOnlyList<string> warnings) =>
        (Model, _report, Warnings) = (model, report, warnings);

    /// <summary>The model.</summary>
    public TModel Model { get; }

    /// <summary>Why the fit stopped.</summary>
    public ConvergenceStatus Status => _report.Status;

    /// <summary>Whether stationarity fell below the tolerance.</summary>
    public bool Converged => Status == ConvergenceStatus.Converged;

    /// <summary>Half the mean deviance, plus both penalties.</summary>
    public double Objective => _report.Objective;

    /// <summary>The largest violation of the optimality conditions, as a share of the penalty.</summary>
    public double Stationarity => _report.Stationarity;

    /// <summary>The solver's iterations, summed over its runs.</summary>
    public int Iterations => _report.Iterations;

    /// <summary>The algorithm that ran; never <see cref="Solver.Auto"/>.</summary>
    public Solver Solver => _report.Solver;

    /// <summary>What the user should know although the fit went ahead, a sentence or two each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FitResult<TOther> As<TOther>()
        where TOther : RegressionModel => new((TOther)(RegressionModel)Model, _report, Warnings);
}
