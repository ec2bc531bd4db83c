using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Solvers;

/// <summary>Finds directions in which a zero component could grow.</summary>
internal interface IComponentSearch
{
    /// <summary>The candidates last as long as the open scope of the arena.</summary>
    Span<Candidate> Find(Iterate iterate, Arena arena);

    /// <summary>Puts a candidate in the place of a zero factor.</summary>
    void Plant(Candidate candidate, Iterate iterate, int component);
}

/// <summary>Zero is always a local minimum for a component, so no solver brings one back. This does.</summary>
internal sealed class Revival(FactorObjective objective, IComponentSearch search, ISolver solver, Arena arena)
{
    /// <summary>A solver improves on a candidate, but hardly ever by more than this factor in its break-even penalty.</summary>
    private const double Hope = 2.5;

    /// <summary>A component whose loss raises the objective by this factor would only be found again.</summary>
    private const double Indispensable = 1.5;

    private const int MostExchanges = 3;

    /// <summary>Replaces zero components, one at a time, while that lowers the objective.</summary>
    public SolverReport Apply(Iterate iterate, SolverReport report, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        for (int attempt = 0; attempt < objective.Rank && FirstZero(iterate) is >= 0 and int component; attempt++)
        {
            if (!TryPlant(iterate, trial, component, penalty))
            {
                break;
            }

            objective.Evaluate(trial);
            SolverReport revived = solver.Minimise(trial, penalty, rule);
            int iterations = report.Iterations + revived.Iterations;
            bool better = revived.Objective < report.Objective * (1 - (100 * objective.Rounding));
            bool alive = objective.Factor(trial, component).ContainsAnyExcept(0);
            if (better)
            {
                iterate.CopyFrom(trial);
            }

            report = (better ? revived : report) with { Iterations = iterations };
            if (!better || !alive)
            {
                break;
            }
        }

        return report;
    }

    /// <summary>
    /// Gives the weakest component's place to another, while that lowers the objective. It escapes poor minima.
    /// </summary>
    public SolverReport Exchange(Iterate iterate, SolverReport report, double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        for (int round = 0; round < MostExchanges && penalty > 0 && Weakest(iterate) is >= 0 and int component; round++)
        {
            trial.CopyPointFrom(iterate);
            objective.Factor(trial, component).Clear();
            objective.Evaluate(trial);
            if (Objective.Value(trial, penalty) >= Indispensable * report.Objective)
            {
                break;
            }

            SolverReport exchanged = Apply(trial, solver.Minimise(trial, penalty, rule), penalty, rule);
            int iterations = report.Iterations + exchanged.Iterations;
            if (exchanged.Status != ConvergenceStatus.Converged || !(exchanged.Objective < (1 - 1e-4) * report.Objective))
            {
                return report with { Iterations = iterations };
            }

            iterate.CopyFrom(trial);
            report = exchanged with { Iterations = iterations };
        }

        return report;
    }

    /// <summary>A penalty at which no component is found, and close below which one is; 0 if none ever is.</summary>
    public double LargestPenalty(Iterate iterate, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate empty = objective.NewIterate(arena);
        objective.Reset(empty);
        objective.Evaluate(empty);
        double penalty = 0;
        foreach (Candidate candidate in search.Find(empty, arena))
        {
            penalty = Math.Max(penalty, candidate.BreakEven);
        }

        for (; ; penalty *= 1.25)
        {
            iterate.CopyFrom(empty);
            Apply(iterate, new SolverReport(ConvergenceStatus.Converged, empty.Smooth, 0, 0, Solver.Auto), penalty, rule);
            if (penalty == 0 || !iterate.Parameters.Span.ContainsAnyExcept(0))
            {
                return penalty;
            }
        }
    }

    private int Weakest(Iterate iterate)
    {
        (int Component, double Squares) weakest = (-1, double.PositiveInfinity);
        for (int component = 0; component < objective.Rank; component++)
        {
            double squares = TensorPrimitives.SumOfSquares<double>(objective.Factor(iterate, component));
            weakest = squares > 0 && squares < weakest.Squares ? (component, squares) : weakest;
        }

        return weakest.Component;
    }

    private int FirstZero(Iterate iterate)
    {
        for (int component = 0; component < objective.Rank; component++)
        {
            if (!objective.Factor(iterate, component).ContainsAnyExcept(0))
            {
                return component;
            }
        }

        return -1;
    }

    private bool TryPlant(Iterate iterate, Iterate trial, int component, double penalty)
    {
        using Arena.Scope scope = arena.Open();
        Candidate? best = null;
        double breakEven = 0;
        foreach (Candidate candidate in search.Find(iterate, arena))
        {
            best = best is null || candidate.Change(penalty) < best.Value.Change(penalty) ? candidate : best;
            breakEven = Math.Max(breakEven, candidate.BreakEven);
        }

        if (best is not { } chosen || penalty > Hope * breakEven)
        {
            return false;
        }

        trial.CopyPointFrom(iterate);
        search.Plant(chosen, trial, component);
        trial.Caution = 0;
        return true;
    }
}
