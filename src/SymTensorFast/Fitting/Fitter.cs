using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Models;
using SymTensorFast.Solvers;

namespace SymTensorFast.Fitting;

/// <summary>
/// One model of any method on one problem, which moves from penalty to penalty. It is all that paths and cross-validation
/// know of a method. It lasts as long as the open scope of the worker's arena.
/// </summary>
internal abstract class Fitter(Problem problem, Setting setting, Worker worker)
{
    /// <summary>Without a penalty there may be no minimum, as where the classes can be separated.</summary>
    private const int MostRelaxingIterations = 200;

    public Problem Problem => problem;

    public Setting Setting => setting;

    public abstract FactorObjective Objective { get; }

    public abstract Iterate Iterate { get; }

    protected Arena Arena => worker.Arena;

    protected abstract ISolver Solver { get; }

    protected abstract Revival Revival { get; }

    /// <summary>The paper's procedure revives nothing.</summary>
    private bool IsPaper => setting.Options.Solver == SymTensorFast.Solver.Paper;

    public static Fitter Create(Problem problem, Setting setting, Worker worker) => setting.IsUsual(problem.Training)
        ? new SymmetricFitter(problem, setting, worker)
        : new TermFitter(problem, setting, worker);

    /// <summary>A penalty at which no component is found, and close below which one is; 0 if none ever is.</summary>
    public static double LargestPenalty(Problem problem, Setting setting, StoppingRule rule, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Solver solver = setting.Options.Solver == SymTensorFast.Solver.Paper ? SymTensorFast.Solver.Auto : setting.Options.Solver;
        Fitter fitter = Create(problem, setting with { Rank = 1, Options = setting.Options with { Solver = solver } }, worker);
        return fitter.Revival.LargestPenalty(fitter.Iterate, rule);
    }

    /// <summary>From the start that the setting asks for to the lowest minimum that is found.</summary>
    public virtual SolverReport Fit(double penalty, StoppingRule rule)
    {
        Begin(penalty, rule);
        return Search(penalty, rule);
    }

    /// <summary>Moves to the start that the setting asks for.</summary>
    public void Begin(double penalty, StoppingRule rule)
    {
        switch (setting.Options.Start)
        {
            case Start.Cp:
                StartFromCp(penalty, rule);
                break;
            case Start.Random:
                StartAtRandom();
                break;
            default:
                SpectralStart.Apply(this, Arena);
                break;
        }
    }

    public void StartEmpty()
    {
        Objective.Reset(Iterate);
        Objective.Evaluate(Iterate);
    }

    /// <summary>Starts from the factors and signs of <see cref="SaveFactors"/>, which may come from other subjects.</summary>
    public void StartFrom(ReadOnlySpan<double> factors)
    {
        Objective.Reset(Iterate);
        factors[..Iterate.Parameters.Length].CopyTo(Iterate.Parameters);
        factors[Iterate.Parameters.Length..].CopyTo(Iterate.Signs);
        Objective.Evaluate(Iterate);
    }

    /// <summary>
    /// Resets the iterate to the factors nearest some coefficients, which are packed and not weighed. It is not evaluated.
    /// </summary>
    public abstract void Decompose(ReadOnlySpan<double> estimate);

    public double[] SaveFactors() => [.. Iterate.Parameters.Span, .. Iterate.Signs.Span];

    /// <summary>Moves to the nearest minimum. Zero components stay zero.</summary>
    public SolverReport Polish(double penalty, StoppingRule rule) => Solver.Minimise(Iterate, penalty, rule);

    /// <summary>As <see cref="Polish"/>, and then revives zero components.</summary>
    public SolverReport Solve(double penalty, StoppingRule rule) =>
        IsPaper ? Polish(penalty, rule) : Revival.Apply(Iterate, Polish(penalty, rule), penalty, rule);

    /// <summary>As <see cref="Solve"/>, and then looks for a lower minimum: for a fit that users will see.</summary>
    public SolverReport Search(double penalty, StoppingRule rule) =>
        IsPaper ? Polish(penalty, rule) : Revival.Exchange(Iterate, Solve(penalty, rule), penalty, rule);

    /// <summary>
    /// The last step of a fit: if the setting asks for it, refits the non-zero parameters without the L1 penalty.
    /// </summary>
    public SolverReport Finish(SolverReport report, double penalty, StoppingRule rule)
    {
        if (!setting.Options.Relax || penalty == 0)
        {
            return report;
        }

        Objective.Frozen = [.. Enumerable.Range(0, Iterate.Penalised).Where(parameter => Iterate.Parameters[parameter] == 0)];
        Objective.Evaluate(Iterate);
        int most = report.Solver == SymTensorFast.Solver.Newton
            ? Math.Min(rule.MaxIterations, MostRelaxingIterations)
            : rule.MaxIterations;
        SolverReport relaxed = Polish(0, rule with { MaxIterations = most });
        Objective.Frozen = [];
        return relaxed with { Iterations = report.Iterations + relaxed.Iterations };
    }

    /// <summary>
    /// C in the layout of a loss, valid until the next call; and each output's intercept and covariate effects.
    /// </summary>
    public ReadOnlySpan<double> Coefficients(out double[] effects)
    {
        ReadOnlySpan<double> coefficients = Objective.Compose(Iterate);
        effects = Objective.Loss.ToOriginalEffects(Iterate.Effects, coefficients);
        return coefficients;
    }

    public abstract RegressionModel ToModel(ModelBasics basics);

    private void StartFromCp(double penalty, StoppingRule rule)
    {
        using Arena.Scope scope = Arena.Open();
        RegressionOptions plain =
            setting.Options with { Method = Method.Cp, Start = Start.Spectral, Solver = SymTensorFast.Solver.Auto };
        Fitter cp = Create(problem, setting with { Options = plain }, worker);

        // CP pays the penalty once an axis.
        cp.Fit(penalty / Objective.Degree, rule);
        Decompose(Objective.Loss.Unweigh(cp.Coefficients(out _), Arena.TakeDirty<double>(Objective.Loss.Length)));
        Objective.Evaluate(Iterate);
    }

    /// <summary>Scaled to move the predictors by about as much as there is to explain.</summary>
    private void StartAtRandom()
    {
        var random = new SeededRandom(setting.Options.Seed, stream: -1);
        Objective.Reset(Iterate);
        foreach (ref double parameter in Iterate.Parameters.Span)
        {
            parameter = random.NextNormal();
        }

        foreach (ref double sign in Iterate.Signs.Span)
        {
            sign = random.Next(2) == 0 ? 1 : -1;
        }

        double curvature = Objective.CurvatureAlong(Iterate, Arena);
        Objective.Scale(Iterate, curvature > 0 ? Math.Sqrt(problem.Training.Outcome.NullLoss / curvature) : 0);
        Objective.Evaluate(Iterate);
    }
}
