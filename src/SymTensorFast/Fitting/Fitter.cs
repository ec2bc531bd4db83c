using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Losses;
using SymTensorFast.Penalties;
using SymTensorFast.Problems;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Fitting;

/// <summary>All that a path needs to go on from a fit without another pass.</summary>
internal sealed record Checkpoint(double[] State, double Damping);

/// <summary>
/// One model of any form on one problem, which moves from penalty to penalty. It lasts as long as the open scope of the
/// worker's arena.
/// </summary>
internal sealed class Fitter
{
    /// <summary>Without a penalty there may be no minimum, as where the classes can be separated.</summary>
    private const int MostRelaxingIterations = 200;

    private readonly Worker _worker;
    private readonly ISolver _solver;
    private readonly Revival _revival;
    private double _damping;

    public Fitter(TrainingProblem problem, Setting setting, Worker worker)
    {
        Problem = problem;
        Setting = setting;
        _worker = worker;
        Objective = new(
            setting.CreateForm(problem, Arena), Loss.For(problem, worker), setting.Shrinkage * problem.RidgeUnit, worker);
        Iterate = Objective.NewIterate(Arena);
        _solver = setting.CreateSolver(Objective, Arena);
        _revival = new Revival(Objective, _solver, setting.Size?.Count, Arena);
    }

    public TrainingProblem Problem { get; }

    public Setting Setting { get; }

    public ModelObjective Objective { get; }

    public Iterate Iterate { get; }

    /// <summary>C in the layout of a loss, valid until the next call.</summary>
    public ReadOnlySpan<double> Coefficients => Objective.Compose(Iterate);

    public FittedEffects Effects => Objective.Loss.ToOriginalEffects(Iterate.Linear, Coefficients);

    private Arena Arena => _worker.Arena;

    /// <summary>The paper's procedure revives nothing.</summary>
    private bool IsPaper => Setting.Options.Solver == Solver.Paper;

    /// <inheritdoc cref="Revival.LargestPenalty"/>
    public static double LargestPenalty(TrainingProblem problem, Setting setting, StoppingRule rule, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Solver solver = setting.Options.Solver == Solver.Paper ? Solver.Auto : setting.Options.Solver;
        var fitter = new Fitter(problem, setting with { Rank = 1, Options = setting.Options with { Solver = solver } }, worker);
        return fitter._revival.LargestPenalty(fitter.Iterate, rule);
    }

    /// <summary>From the start that the setting asks for to the lowest minimum that is found.</summary>
    public SolverReport Fit(double penalty, StoppingRule rule)
    {
        if (Setting.IsRidge(Problem, penalty))
        {
            return FitRidge(rule);
        }

        if (Setting.Size is { } size)
        {
            Begin(new PruningPath(Setting).Above(size.Count, Problem, _worker), size);
        }
        else
        {
            Begin(penalty, rule);
        }

        return Search(penalty, rule);
    }

    /// <summary>
    /// As <see cref="Fit"/>, but it finds the factors on the panels where it can, and only finishes on the data.
    /// </summary>
    public SolverReport FitRoundedFirst(double penalty, StoppingRule rule)
    {
        bool isWorthIt = Setting.Options.Shortcuts.HasFlag(Shortcuts.Rounding) && !IsPaper && !Setting.IsRidge(Problem, penalty);
        if (!isWorthIt || Rounding.TryRound(Problem, _worker) is not { } rounded)
        {
            return Fit(penalty, rule);
        }

        using Arena.Scope scope = Arena.Open();
        var rough = new Fitter(rounded, Setting, _worker);
        SolverReport first = rough.Fit(penalty, rule with { Tolerance = Math.Max(rule.Tolerance, 0.005) });
        return Resume(WarmStart.At(rough.Iterate), first, penalty, rule);
    }

    /// <summary>From a start near the minimum, whose own slope is too small for stationarity to be a share of.</summary>
    public SolverReport FitFrom(IStart start, double penalty, StoppingRule rule)
    {
        Begin(start);
        return Solve(penalty, rule with { Scale = Objective.SlopeNoise(Iterate) });
    }

    /// <summary>Goes on from where a fit of the same subjects, in another form, ended.</summary>
    public SolverReport Resume(WarmStart factors, SolverReport first, double penalty, StoppingRule rule)
    {
        Begin(factors);
        _damping = first.Damping;
        int left = first.Status == ConvergenceStatus.IterationLimit ? 0 : rule.MaxIterations;
        return Polish(penalty, rule with { MaxIterations = left, Scale = first.Scale }).Plus(first);
    }

    /// <summary>Moves to the start that the setting asks for.</summary>
    public void Begin(double penalty, StoppingRule rule) => Begin(Setting.Options.Start switch
    {
        Start.Cp => new EstimateStart(CpEstimate(penalty, rule)),
        Start.Random => new RandomStart(Setting.Options.Seed),
        _ => new SpectralStart(),
    });

    /// <summary>Moves to a start, pruned to a size if one is given.</summary>
    public void Begin(IStart start, SizeLimit? size = null)
    {
        Objective.Reset(Iterate);
        start.Place(Objective, Iterate, Arena);
        size?.Prune(Iterate.Loadings, Problem.Regions);
        Objective.Evaluate(Iterate, onSupport: size is not null);
        _damping = 0;
    }

    /// <summary>It reuses the memory of an earlier checkpoint, if there is one.</summary>
    public Checkpoint Save(Checkpoint? earlier = null)
    {
        double[] state = earlier?.State ?? new double[Iterate.State.Length];
        Iterate.State.CopyTo(state);
        return new Checkpoint(state, _damping);
    }

    public void Restore(Checkpoint saved)
    {
        saved.State.CopyTo(Iterate.State);
        _damping = saved.Damping;
    }

    /// <summary>Roughly refits a model of limited size, and returns the damping that its solver ended with.</summary>
    public double Sketch(double damping) => ((SizedSolver)_solver).Sketch(Iterate, Lasso.None, damping).Damping;

    /// <summary>Moves to the nearest minimum. Zero components stay zero.</summary>
    public SolverReport Polish(double penalty, StoppingRule rule) => Minimise(new Lasso(penalty), rule);

    /// <summary>As <see cref="Polish"/>, and then revives zero components.</summary>
    public SolverReport Solve(double penalty, StoppingRule rule)
    {
        SolverReport report = Polish(penalty, rule);
        return IsPaper ? report : Keep(_revival.Apply(Iterate, report, new Lasso(penalty), rule));
    }

    /// <summary>As <see cref="Solve"/>, and then looks for a lower minimum: for a fit that users will see.</summary>
    public SolverReport Search(double penalty, StoppingRule rule)
    {
        SolverReport report = Solve(penalty, rule);
        return IsPaper ? report : Keep(_revival.Exchange(Iterate, report, new Lasso(penalty), rule));
    }

    /// <summary>The last stages of a fit, where the setting asks for them: a concave penalty, and a refit without any.</summary>
    public SolverReport Finish(SolverReport report, double penalty, StoppingRule rule)
    {
        int most = report.Solver == Solver.Newton ? Math.Min(rule.MaxIterations, MostRelaxingIterations) : rule.MaxIterations;
        rule = rule with { MaxIterations = most };
        if (Setting.Options.PenaltyShape != PenaltyShape.Lasso && penalty > 0)
        {
            Continue(new Concave(Setting.Options.PenaltyShape, penalty, Objective.LoadingCurvatures(Iterate, Arena)));
        }

        if (Setting.Options.Relax && penalty > 0)
        {
            Continue(Support.Of(Iterate.Loadings, Lasso.None));
        }

        return report;

        // An earlier stage that stopped short may have chosen other loadings than it should.
        void Continue(Penalty next)
        {
            SolverReport last = Minimise(next, rule).Plus(report);
            report = report.Converged ? last : last with { Status = report.Status, Stationarity = report.Stationarity };
        }
    }

    private SolverReport Minimise(Penalty penalty, StoppingRule rule) => Keep(_solver.Minimise(Iterate, penalty, rule, _damping));

    private SolverReport Keep(SolverReport report)
    {
        _damping = report.Damping;
        return report;
    }

    /// <summary>At full rank and no L1 penalty the problem is convex in C, so it is solved there and then decomposed.</summary>
    private SolverReport FitRidge(StoppingRule rule)
    {
        using Arena.Scope scope = Arena.Open();
        Begin(WarmStart.Empty);
        double first = LargestGradient();
        double[] estimate = new double[Objective.Loss.Length];
        SolverReport report = new RidgeSolver(Objective.Loss, Arena)
            .Solve(estimate, Setting.Shrinkage, rule with { Tolerance = rule.Tolerance / 10 });
        Begin(new EstimateStart(estimate));
        Objective.Refine(Iterate);
        double stationarity = first > 0 ? LargestGradient() / first : 0;
        ConvergenceStatus shortfall = report.Converged ? ConvergenceStatus.Stalled : report.Status;
        return report with
        {
            Status = stationarity <= rule.Tolerance ? ConvergenceStatus.Converged : shortfall,
            Objective = Iterate.Smooth,
            Stationarity = stationarity,
        };

        double LargestGradient() => Math.Abs(TensorPrimitives.MaxMagnitude<double>(Iterate.Gradient));
    }

    private double[] CpEstimate(double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = Arena.Open();
        RegressionOptions plain = Setting.Options with { Method = Method.Cp, Start = Start.Spectral, Solver = Solver.Auto };
        var cp = new Fitter(Problem, Setting with { Options = plain }, _worker);

        // CP pays the penalty once an axis.
        cp.Fit(penalty / Objective.Form.Degree, rule);
        double[] estimate = new double[Objective.Loss.Length];
        Objective.Loss.Unweigh(cp.Coefficients, estimate);
        return estimate;
    }
}
