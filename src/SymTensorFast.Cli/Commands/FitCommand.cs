using System.CommandLine;
using System.Diagnostics;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class FitCommand : Verb
{
    private const string DefaultFolder = "results";

    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();
    private readonly ModelOptions _model = new();
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", $"Where to write; {DefaultFolder} by default.");

    public FitCommand()
        : base("fit", "Choose the penalty by cross-validation, fit all subjects, and write the model and its edges.") =>
        Accept([.. _source.All, .. _columns.ForFitting(), .. _model.All, _source.Precision, _out]);

    protected override void Execute(Invocation run)
    {
        Task backend = Task.Run(() => LinearAlgebraInfo.Name);
        CrossValidationOptions options = _model.Read(run);
        string folder = run.Get(_out) ?? DefaultFolder, table = run.Get(_columns.Table)!;
        using var files = OutputFiles.InFolder(folder, FitFiles.Names, [table, .. _source.Paths(run)]);

        var clock = Stopwatch.StartNew();
        using MatrixSource source = _source.Open(run);
        using Cohort cohort = run.Terminal.WithProgress(
            "Reading", progress => Cohort.Load(source, table, _columns.Read(run), progress, run.Cancellation));
        TimeSpan readTime = clock.Elapsed;
        if (cohort.Report.Preprocessing.Connectivity.Measure == Measure.Tangent)
        {
            throw Refuse.Option("fit does not learn a tangent reference. Run connectivity --measure tangent, and fit its matrices.");
        }

        // The library loaded while the files were read. If it was forced and failed, this throws.
        backend.Wait(run.Cancellation);
        run.Terminal.Warn(cohort.Report.Warnings);
        FitAccount.PrintSubjects(run.Terminal, cohort, readTime);

        clock.Restart();
        options = options with { Family = cohort.Family, Strata = cohort.Strata, Groups = cohort.Groups };
        (FitResult<SymmetricModel> fit, CrossValidationResult<SymmetricModel>? selection) = Fit(cohort.Dataset, options, run);
        var outcome = new FitOutcome(cohort, options, fit, selection, readTime, clock.Elapsed);

        FitFiles.Write(files, outcome, run);
        files.Commit(run.Cancellation);
        run.Terminal.Warn(fit.Warnings);
        FitAccount.PrintFindings(run.Terminal, outcome);
        run.Terminal.Print();
        run.Terminal.Print($"Wrote to {folder}: {string.Join(", ", files.Written)}");
    }

    private static (FitResult<SymmetricModel> Fit, CrossValidationResult<SymmetricModel>? Selection) Fit(
        Dataset data, CrossValidationOptions options, Invocation run)
    {
        if (options is { Ranks: [int rank], Penalties: [double penalty], Shrinkages: [double shrinkage] })
        {
            var single = new FitOptions
            {
                Family = options.Family,
                Rank = rank,
                Penalty = penalty,
                Shrinkage = shrinkage,
                Solver = options.Solver,
                Tolerance = options.Tolerance,
                MaxIterations = options.MaxIterations,
                MaxThreads = options.MaxThreads,
            };
            return (run.Terminal.WithProgress("Fitting", _ => SymmetricRegression.Fit(data, single, null, run.Cancellation)), null);
        }

        CrossValidationResult<SymmetricModel> selection = run.Terminal.WithProgress(
            "Cross-validating", progress => SymmetricRegression.CrossValidate(data, options, progress, run.Cancellation));
        return (selection.Fit, selection);
    }
}
