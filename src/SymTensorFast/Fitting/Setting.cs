using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Forms.Terms;
using SymTensorFast.Problems;
using SymTensorFast.Sizes;
using SymTensorFast.Solvers;

namespace SymTensorFast.Fitting;

/// <summary>What is fixed along a path. The rank here overrides that of the options.</summary>
internal readonly record struct Setting(RegressionOptions Options, int Rank, double Shrinkage)
{
    /// <summary>Newton is the faster as long as a step can move most of the non-zero parameters at once.</summary>
    private const int MostNewtonParameters = 2 * ProximalNewton.MostVariables;

    /// <summary>Its Hessian takes a product for every pair of a Tucker core's entries.</summary>
    private const int MostNewtonCore = 128;

    public SizeLimit? Size { get; init; }

    /// <summary>Whether each penalty begins at the start, and not at the solution for the penalty before.</summary>
    /// <remarks>With few subjects, a Tucker path spends its factors on noise early on, and never gets them back.</remarks>
    public bool Restarts => Options.Start != Start.Spectral || Options.Solver == Solver.Paper || Options.Method == Method.Tucker;

    /// <summary>The number of factors along each axis.</summary>
    public int[] RanksFor(Layout layout)
    {
        int[] ranks = new int[layout.Order];
        for (int mode = 0; mode < ranks.Length; mode++)
        {
            int most = Options.TuckerRanks?[mode] ?? layout.Dimensions[mode];
            ranks[mode] = Options.Method == Method.Tucker ? Math.Min(Rank, most) : Rank;
        }

        return ranks;
    }

    /// <summary>Whether the model is plain ridge regression on every entry.</summary>
    public bool IsRidge(TrainingProblem problem, double penalty) =>
        IsMatrix(problem) && Size is null && Options.Solver == Solver.Auto && Rank == problem.Regions && penalty == 0
            && Shrinkage > 0;

    public Form CreateForm(TrainingProblem problem, Arena arena) => IsMatrix(problem)
        ? new MatrixForm(problem.Layout, Rank, arena)
        : new TermForm(
            new Factorisation(Options.Method, RanksFor(problem.Layout), problem.Layout, problem.Outputs), problem.Layout, arena);

    public ISolver CreateSolver(ModelObjective objective, Arena arena)
    {
        Solver kind = SolverFor(objective.Form.Layout);
        if (kind == Solver.Paper)
        {
            return new PaperSolver(objective, arena);
        }

        // Only a pass over panels can leave entries out.
        bool narrows = objective.Loss.Problem.Rounded is not null && Options.Shortcuts.HasFlag(Shortcuts.WorkingSets);
        ModelObjective seen = narrows ? objective.Narrowed : objective;
        ISolver solver = kind == Solver.Newton ? new ProximalNewton(seen, arena) : new Fista(seen, arena);
        solver = narrows ? new WorkingSetSolver(objective, solver, kind, arena) : solver;
        int roughIterations = kind == Solver.Newton ? 3 : 60;
        return Size is { } limit ? new SizedSolver(objective, solver, limit, roughIterations, arena) : solver;
    }

    /// <summary>The options of one fit with this setting.</summary>
    public FitOptions At(double penalty) => Options.ForOneFit(Rank, penalty, Shrinkage) with
    {
        Size = Size is { IsShared: false } each ? each.Count : null,
        TotalSize = Size is { IsShared: true } total ? total.Count : null,
    };

    /// <summary>How many panels of subjects to take curvature from.</summary>
    public int SampledPanels(Layout layout) => SolverFor(layout) == Solver.Fista ? 16 : 100;

    private bool IsMatrix(TrainingProblem problem) =>
        Options.Method == Method.Symmetric && problem.Layout.IsTriangle && problem.Outputs == 1;

    private Solver SolverFor(Layout layout)
    {
        if (Options.Solver != Solver.Auto)
        {
            return Options.Solver;
        }

        int[] ranks = RanksFor(layout);
        int modes = Options.Method == Method.Symmetric ? 1 : layout.Order;
        long parameters = ranks.Zip(layout.Dimensions, (rank, size) => (long)rank * size).Take(modes).Sum();
        int core = Options.Method == Method.Tucker ? ranks.Aggregate(1, (product, rank) => product * rank) : 0;
        return parameters <= MostNewtonParameters && core <= MostNewtonCore ? Solver.Newton : Solver.Fista;
    }
}
