using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Penalties;
using SymTensorFast.Solvers;

namespace SymTensorFast.Starts;

/// <summary>Zero is always a local minimum for a component, so no solver brings one back. This does.</summary>
/// <param name="objective">What is minimised.</param>
/// <param name="solver">Fits each attempt.</param>
/// <param name="mostRegions">The most that a new component may have, under a limit on size.</param>
/// <param name="arena">For scratch memory.</param>
internal sealed class Revival(ModelObjective objective, ISolver solver, int? mostRegions, Arena arena)
{
    /// <summary>A solver improves on a candidate, but hardly ever by more than this factor in its break-even penalty.</summary>
    private const double Hope = 2.5;

    /// <summary>A component whose loss raises the objective by this factor would only be found again.</summary>
    private const double Indispensable = 1.5;

    /// <summary>So would one of limited size that gains so many times what its regions would by chance.</summary>
    private const double BeyondDoubt = 40;

    private const int MostExchanges = 3;

    /// <summary>
    /// Under a limit on size, so many candidates are grown, since a faint sub-network seldom looks the best at first.
    /// </summary>
    private const int SizedSeeds = 2;

    private const double MostLikeness = 0.6;

    private readonly Form _form = objective.Form;

    /// <summary>Replaces zero components, one at a time, while that lowers the objective.</summary>
    public SolverReport Apply(Iterate iterate, SolverReport report, Penalty penalty, StoppingRule rule, int seeds = 1)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        for (int attempt = 0; attempt < _form.Components && FirstZero(iterate) is >= 0 and int component; attempt++)
        {
            using Arena.Scope round = arena.Open();
            Candidate[] candidates = Seeds(iterate, penalty.Strength, seeds);
            Iterate origin = objective.NewIterate(arena);
            origin.CopyPointFrom(iterate);
            foreach (Candidate candidate in candidates)
            {
                trial.CopyPointFrom(origin);
                _form.Plant(candidate, trial, component);
                objective.Evaluate(trial, onSupport: mostRegions is not null);
                SolverReport revived = solver.Minimise(trial, penalty, rule);
                if (revived.Objective < report.Objective * (1 - (100 * objective.Rounding)))
                {
                    iterate.CopyFrom(trial);
                    (report, revived) = (revived, report);
                }

                report = report.Plus(revived);
            }

            if (!_form.IsAlive(iterate, component))
            {
                break;
            }
        }

        return report;
    }

    /// <summary>
    /// Gives the weakest component's place to another, while that lowers the objective. It escapes poor minima.
    /// </summary>
    public SolverReport Exchange(Iterate iterate, SolverReport report, Penalty penalty, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        Iterate trial = objective.NewIterate(arena);
        bool isSparse = penalty.Strength > 0 || mostRegions is not null;
        for (int round = 0; round < MostExchanges && isSparse && HasComponents(iterate); round++)
        {
            trial.CopyPointFrom(iterate);
            _form.Factor(trial, Weakest(iterate)).Clear();
            objective.Evaluate(trial, onSupport: mostRegions is not null);
            if (trial.Value(penalty) >= Indispensable * report.Objective)
            {
                break;
            }

            // Under a limit, the others would spend the freed regions on noise, which hides what is left to find.
            Penalty meanwhile = mostRegions is null ? penalty : Support.Of(trial.Loadings, penalty);
            SolverReport without = solver.Minimise(trial, meanwhile, rule, report.Damping);
            double chanceGain = (iterate.NonZeros - trial.NonZeros) * iterate.Smooth / objective.Loss.Problem.Subjects;
            if (mostRegions is not null && without.Objective - report.Objective > BeyondDoubt * chanceGain)
            {
                return report.Plus(without);
            }

            SolverReport exchanged = Apply(trial, without, penalty, rule, mostRegions is null ? 1 : SizedSeeds);
            if (!exchanged.Converged || !(exchanged.Objective < (1 - 1e-4) * report.Objective))
            {
                return report.Plus(exchanged);
            }

            iterate.CopyFrom(trial);
            report = exchanged.Plus(report);
        }

        return report;
    }

    /// <summary>An L1 penalty at which no component is found, and close below which one is; 0 if none ever is.</summary>
    public double LargestPenalty(Iterate iterate, StoppingRule rule)
    {
        using Arena.Scope scope = arena.Open();
        objective.Reset(iterate);
        objective.Evaluate(iterate);
        var report = new SolverReport(ConvergenceStatus.Converged, iterate.Smooth, 0, 0, Solver.Auto);
        Iterate trial = objective.NewIterate(arena);
        double penalty = 0;
        foreach (Candidate candidate in ComponentSearch.Find(objective, iterate, arena))
        {
            penalty = Math.Max(penalty, candidate.BreakEven);
        }

        while (penalty > 0)
        {
            trial.CopyFrom(iterate);
            Apply(trial, report, new Lasso(penalty), rule);
            if (trial.NonZeros == 0)
            {
                break;
            }

            penalty *= 1.25;
        }

        return penalty;
    }

    private int Weakest(Iterate iterate) => Enumerable.Range(0, _form.Components)
        .Where(component => _form.IsAlive(iterate, component))
        .MinBy(component => TensorPrimitives.SumOfSquares<double>(_form.Factor(iterate, component)));

    private bool HasComponents(Iterate iterate) => Enumerable.Range(0, _form.Components).Any(r => _form.IsAlive(iterate, r));

    private int FirstZero(Iterate iterate) =>
        Enumerable.Range(0, _form.Components).FirstOrDefault(r => !_form.IsAlive(iterate, r), -1);

    /// <summary>
    /// The most promising candidates that differ from each other. They last as long as the open scope of the arena.
    /// </summary>
    private Candidate[] Seeds(Iterate iterate, double penalty, int count)
    {
        objective.Widen(iterate);
        Candidate[] candidates = [.. ComponentSearch.Find(objective, iterate, arena, mostRegions)];
        if (!candidates.Any(candidate => penalty <= Hope * candidate.BreakEven))
        {
            return [];
        }

        List<Candidate> seeds = [];
        foreach (Candidate next in candidates.OrderBy(candidate => candidate.Change(penalty)))
        {
            double Likeness(Candidate seed) => Math.Abs(TensorPrimitives.CosineSimilarity<double>(seed.Vector, next.Vector));
            if (seeds.Count < count && seeds.TrueForAll(seed => Likeness(seed) < MostLikeness))
            {
                seeds.Add(next);
            }
        }

        return [.. seeds];
    }
}
