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
    private const int MostMoves = 16;

    /// <summary>Without a penalty there may be no minimum, as where the classes can be separated.</summary>
    private const int MostRoughRuns = 60;

    private readonly Form _form = objective.Form;
    private readonly int _regions = objective.Form.Layout.Dimensions[0];
    private readonly RegionExchange _exchange = new(objective, limit, arena);

    public SolverReport Minimise(Iterate iterate, Penalty penalty, StoppingRule rule, double damping = 0)
    {
        SizeLimit size = limit.Around(iterate.Loadings, _regions);
        if (size.Count > limit.Count && Knob.Get("GR", 0) > 0)
        {
            SolverReport first = Sketch(iterate, penalty, damping);
            if (Knob.Get("GR", 0) > 1) first = new SizedSolver(objective, inner, size, roughIterations, arena).Exchange(iterate, first, penalty, rule with { Tolerance = 0.5 });
            damping = first.Damping;
        }

        size = size.Smaller();
        for (; size.Count > limit.Count; size = size.Smaller())
        {
            Prune(iterate, size);
            damping = Sketch(iterate, penalty, damping).Damping;
        }

        Prune(iterate, limit);
        SolverReport report = Refit(iterate, penalty, rule, damping);
        report = Exchange(iterate, report, penalty, rule);
        return DropIdle(iterate, report, penalty, rule);
    }

    /// <summary>A refit that is only good enough to rank the loadings again.</summary>
    public SolverReport Sketch(Iterate iterate, Penalty penalty, double damping) =>
        Refit(iterate, penalty, new StoppingRule(Knob.Get("RT", 0.3), roughIterations), damping);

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

    private SolverReport Exchange(Iterate iterate, SolverReport report, Penalty penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        int mostMoves = MostMoves;
        for (int round = 0; round < Knob.Get("XR", MostRounds) && mostMoves > 0; round++)
        {
            objective.Widen(iterate);
            int moves = _exchange.Propose(iterate, trial, mostMoves, Knob.Get("XG", 0.1) * ChanceGain(iterate));
            if (moves == 0)
            {
                break;
            }

            objective.Evaluate(trial, onSupport: true);
            SolverReport exchanged = Refit(trial, penalty, rule, report.Damping);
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
