using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Penalties;
using SymTensorFast.Solvers;

namespace SymTensorFast.Sizes;

/// <summary>Minimises under a limit on size: it prunes, refits the rest with another solver, and exchanges regions.</summary>
/// <param name="objective">What is minimised.</param>
/// <param name="inner">Fits the loadings that are kept.</param>
/// <param name="limit">The limit.</param>
/// <param name="roughIterations">How many of the inner solver's iterations a step of pruning needs.</param>
/// <param name="arena">For scratch memory.</param>
internal sealed class SizedSolver(ModelObjective objective, ISolver inner, SizeLimit limit, int roughIterations, Arena arena)
    : ISolver
{
    private const int MostRounds = 8;
    private const int MostRoughRounds = 2;
    private const int MostMoves = 16;
    private const double RoughTolerance = 0.4;
    private const double WildObjective = 1.5;

    /// <summary>An exchange is tried if it promises this share of what one more parameter would gain by chance.</summary>
    private const double LeastGain = 0.25;

    /// <summary>Without a penalty there may be no minimum, as where the classes can be separated.</summary>
    private const int MostRoughRuns = 60;

    private readonly Form _form = objective.Form;
    private readonly int _regions = objective.Form.Layout.Dimensions[0];

    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        if (penalty is Support)
        {
            return Refit(iterate, penalty, rule, damping);
        }

        SizeLimit size = limit.Around(iterate.Loadings, _regions);
        if (size.Count > limit.Count)
        {
            // A new component must find its regions before they are ranked against those of the others.
            SolverReport sketch = Sketch(iterate, penalty, damping);
            damping = Exchange(iterate, sketch, size, penalty, rule with { Tolerance = RoughTolerance }).Damping;
        }

        for (size = size.Smaller(); size.Count > limit.Count; size = size.Smaller())
        {
            Prune(iterate, size);
            damping = Sketch(iterate, penalty, damping).Damping;
        }

        Prune(iterate, limit);
        SolverReport report = Refit(iterate, penalty, rule, damping);
        report = Exchange(iterate, report, limit, penalty, rule);
        return DropIdle(iterate, report, penalty, rule);
    }

    /// <summary>A refit that is only good enough to rank the loadings again.</summary>
    public SolverReport Sketch(Iterate iterate, Penalty penalty, double damping) =>
        Refit(iterate, penalty, new StoppingRule(RoughTolerance, roughIterations), damping);

    /// <summary>What one more parameter gains by chance alone.</summary>
    private double ChanceGain(Iterate iterate) => iterate.Smooth / objective.Loss.Problem.Subjects;

    private void Prune(Iterate iterate, SizeLimit size)
    {
        if (size.Around(iterate.Loadings, _regions).Count > size.Count)
        {
            size.Prune(iterate.Loadings, _regions);
            objective.Evaluate(iterate, onSupport: true);
        }
    }

    private SolverReport Refit(Iterate iterate, Penalty penalty, StoppingRule rule, double damping)
    {
        int most = Math.Min(rule.MaxIterations, MostRoughRuns * roughIterations);
        rule = rule with { MaxIterations = most, Scale = objective.SlopeNoise(iterate) };
        return inner.Minimise(iterate, Support.Of(iterate.Loadings, penalty), rule, damping);
    }

    private SolverReport Exchange(Iterate iterate, SolverReport report, SizeLimit size, Penalty penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        var exchange = new RegionExchange(objective, size, arena);
        int mostMoves = MostMoves;
        // Each round takes a pass over every entry, which a rough fit is not worth.
        int mostRounds = rule.Tolerance > 0.1 ? MostRoughRounds : MostRounds;
        for (int round = 0; round < mostRounds && mostMoves > 0; round++)
        {
            objective.WidenSlope(iterate);
            int moves = exchange.Propose(iterate, trial, mostMoves, LeastGain * ChanceGain(iterate));
            if (moves == 0)
            {
                break;
            }

            objective.Evaluate(trial, onSupport: true);
            // Where the Hessian is not positive, a proposal can be so wild that refitting it would be a new fit.
            bool isWild = !(trial.Smooth < WildObjective * report.Objective);
            SolverReport exchanged = isWild ? report with { Iterations = 0 } : Refit(trial, penalty, rule, report.Damping);
            if (exchanged.Objective < report.Objective)
            {
                iterate.CopyFrom(trial);
                report = exchanged.Plus(report);
            }
            else
            {
                report = report.Plus(exchanged);
                mostMoves = moves > 1 ? 1 : 0;
            }
        }

        return report;
    }

    /// <summary>Drops a component that is nearly empty, or nearly another, if the rest can do without it.</summary>
    private SolverReport DropIdle(Iterate iterate, SolverReport report, Penalty penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        foreach (int component in Enumerable.Range(0, _form.Components).Where(component => SeemsIdle(iterate, component)))
        {
            Iterate trial = objective.NewIterate(arena);
            trial.CopyPointFrom(iterate);
            _form.Factor(trial, component).Clear();
            objective.Evaluate(trial, onSupport: true);
            SolverReport without = Refit(trial, penalty, rule, report.Damping);
            if (without.Objective <= report.Objective + ChanceGain(iterate))
            {
                iterate.CopyFrom(trial);
                report = without.Plus(report);
            }
        }

        return report;
    }

    private bool SeemsIdle(Iterate iterate, int component)
    {
        ReadOnlySpan<double> factor = _form.Factor(iterate, component);
        double squares = TensorPrimitives.SumOfSquares(factor);
        double largest = TensorPrimitives.MaxMagnitude(factor);
        bool isLoneRegion = largest * largest > 0.999 * squares;
        bool isFaint = squares < 1e-4 * TensorPrimitives.SumOfSquares<double>(iterate.Loadings);
        bool isRepeat = false;
        for (int other = 0; other < component; other++)
        {
            isRepeat |= Math.Abs(TensorPrimitives.CosineSimilarity(factor, _form.Factor(iterate, other))) > 0.99;
        }

        return squares > 0 && (isLoneRegion || isFaint || isRepeat);
    }
}
