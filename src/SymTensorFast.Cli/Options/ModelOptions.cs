using System.CommandLine;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Options;

/// <summary>What to fit, and how to choose what is not fixed.</summary>
internal sealed class ModelOptions
{
    /// <summary>Every fold of every repeat is held at once, so a slip of the finger must not exhaust the memory.</summary>
    private const int MostRepeats = 1000;

    private readonly Option<Method?> _method =
        Define.Choice<Method>("--method", "M", "The form of the model; symmetric by default.");

    private readonly Option<int[]?> _ranks = Define.CountsOrAuto(
        "--rank", "R,..|auto",
        "The most sub-networks, 3 by default; several to choose among, or for tucker one an axis; or auto.");

    private readonly Option<int[]?> _sizes = Define.CountsOrAuto(
        "--size", "K,..|auto", "The most regions in a sub-network; several to choose among; or auto, for each to find its own.");

    private readonly Option<Transform?> _transform =
        Define.Choice<Transform>("--transform", "T", "What each matrix goes through; none by default.");

    private readonly Option<PenaltyShape?> _shape =
        Define.Choice<PenaltyShape>("--penalty-shape", "NAME", "How the penalty grows; lasso by default.");

    private readonly Option<Criterion?> _criterion =
        Define.Choice<Criterion>("--criterion", "NAME", "What settings are chosen by; cv, cross-validation, by default.");

    private readonly Option<bool> _oneError =
        Define.Flag("--one-se", "Choose the sparsest model within one standard error of the best.");
    private readonly Option<bool> _relax = Define.Flag("--relax", "Refit the chosen regions without the L1 penalty.");

    private readonly Option<double[]?> _penalties =
        Define.Numbers("--penalty", "RHO,..", "L1 penalties to choose among; by default a path chosen from the data.");

    private readonly Option<double[]?> _shrinkages =
        Define.Numbers("--shrinkage", "S,..", "Ridge penalties to choose among; 0,0.03,0.3 by default. The paper has 0.");

    private readonly Option<Start?> _start =
        Define.Choice<Start>("--start", "NAME", "Where the solver begins; spectral by default.");
    private readonly Option<Solver?> _solver = Define.Choice<Solver>(
        "--solver", "NAME", "The algorithm; auto by default.", [Solver.Auto, Solver.Fista, Solver.Newton, Solver.Paper]);

    private readonly Option<double?> _tolerance =
        Define.Number("--tolerance", "T", "The stationarity at which the final fit stops; 0.01 by default.");

    private readonly Option<int?> _iterations =
        Define.Count("--max-iterations", "N", "The most iterations of one run of the solver; 10000 by default.");

    private readonly Option<int?> _folds = Define.Count("--folds", "K", "The number of folds; 5 by default.");

    private readonly Option<int?> _repeats =
        Define.Count("--repeats", "N", "How often to split the subjects anew; 1 by default.", MostRepeats);

    private readonly Option<long?> _seed = Define.Seed("Decides the folds; 1 by default.");

    public Option[] All =>
        [
        _method, _ranks, _sizes, _transform, _penalties, _shape, _shrinkages, _criterion, _oneError, _relax, _start, _solver,
        _tolerance, _iterations, _folds, _repeats, _seed,
    ];

    /// <summary>The settings that do not depend on the data.</summary>
    public CrossValidationOptions Read(Invocation run)
    {
        var defaults = new CrossValidationOptions();
        int[]? given = run.Get(_ranks);
        Method method = run.Get(_method) ?? defaults.Method;
        bool isAuto = given?.Contains(0) == true;
        bool isByAxis = method == Method.Tucker && given?.Length > 1 && !isAuto;
        int[]? sizes = run.Get(_sizes);
        return new CrossValidationOptions
        {
            Method = method,
            Ranks = isByAxis || given is null or [0] ? null : [.. given.Where(rank => rank > 0)],
            TuckerRanks = isByAxis ? given : null,
            Rank = given?.Max() is > 0 and int largest ? largest : defaults.Rank,
            AutoRank = isAuto,
            Transform = run.Get(_transform) ?? defaults.Transform,
            Sizes = sizes is null or [0] ? null : [.. sizes.Where(size => size > 0)],
            AutoSize = sizes?.Contains(0) == true,
            PenaltyShape = run.Get(_shape) ?? defaults.PenaltyShape,
            Criterion = run.Get(_criterion) ?? defaults.Criterion,
            OneStandardError = run.Get(_oneError),
            Relax = run.Get(_relax),
            Start = run.Get(_start) ?? defaults.Start,
            Penalties = NonNegative(run, _penalties),
            Shrinkages = NonNegative(run, _shrinkages) ?? defaults.Shrinkages,
            Solver = run.Get(_solver) ?? defaults.Solver,
            Tolerance = run.Get(_tolerance) ?? defaults.Tolerance,
            MaxIterations = run.Get(_iterations) ?? defaults.MaxIterations,
            Folds = run.Get(_folds) ?? defaults.Folds,
            Repeats = run.Get(_repeats) ?? defaults.Repeats,
            Seed = run.Get(_seed) ?? defaults.Seed,
            MaxThreads = run.Threads,
        };
    }

    private static double[]? NonNegative(Invocation run, Option<double[]?> option) => run.Get(option) switch
    {
        null => null,
        var values when values.Min() < 0 => throw Refuse.Option($"{option.Name} takes values of 0 or more, not {values.Min()}."),
        var values => [.. values.Distinct()],
    };
}
