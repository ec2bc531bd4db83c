using System.CommandLine;
using System.Diagnostics;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.Fitting;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Commands;

/// <summary>What fit and evaluate share: they read a cohort, analyse it, and write one folder of results.</summary>
internal abstract class FittingVerb(string name, string description) : Verb(name, description)
{
    private const string DefaultFolder = "results";

    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();
    private readonly ModelOptions _model = new();
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", $"Where to write; {DefaultFolder} by default.");

    protected Option[] SharedOptions => [.. _source.All, .. _columns.ForFitting(), .. _model.All, _source.Precision, _out, Mpi];

    /// <summary>Chooses what the options leave open, and fits all subjects.</summary>
    protected static Findings FitAll(Cohort cohort, CrossValidationOptions options, Invocation run)
    {
        if (options is { AutoRank: false, RanksToTry: [int rank], Penalties: [double penalty], Shrinkages: [double shrinkage] })
        {
            FitResult<RegressionModel> fit = run.Terminal.WithProgress(
                "Fitting", _ => TensorRegression.Fit(
                    cohort.Dataset, options.ForOneFit(rank, penalty, shrinkage), null, run.Cancellation));
            return new Findings(cohort, options, fit, null);
        }

        CrossValidationResult<RegressionModel> selection = run.Terminal.WithProgress(
            "Cross-validating", progress => TensorRegression.CrossValidate(cohort.Dataset, options, progress, run.Cancellation));
        return new Findings(cohort, options, selection.Fit, selection);
    }

    protected abstract Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run);

    protected sealed override void Execute(Invocation run)
    {
        Task backend = Task.Run(() => LinearAlgebraInfo.Name);
        CrossValidationOptions options = _model.Read(run);
        string folder = run.Get(_out) ?? DefaultFolder, table = run.Get(_columns.Table)!;
        using OutputFiles? files = run.IsFirstRank
            ? OutputFiles.InFolder(folder, FitFiles.Names, [table, .. _source.Paths(run)])
            : null;

        var clock = Stopwatch.StartNew();
        using MatrixSource source = _source.Open(run, anyShape: options.Method is Method.Cp or Method.Tucker);
        using Cohort cohort = run.Terminal.WithProgress(
            "Reading", progress => Cohort.Load(source, table, _columns.Read(run), progress, run.Cancellation));
        TimeSpan readTime = clock.Elapsed;

        // The library loaded while the files were read. If it was forced and failed, this throws.
        backend.Wait(run.Cancellation);
        run.Terminal.Warn(cohort.Report.Warnings);
        FitAccount.PrintSubjects(run.Terminal, cohort, readTime);

        // Only a rank that the user gave is refused for being too high.
        options =
            options with { Rank = Math.Min(options.Rank, OptionChecks.MostRank(options.Method, cohort.Dataset.Matrices.Layout)) };
        clock.Restart();
        using var job = new LongJob(run, folder);
        Findings found = Analyse(cohort, cohort.Configure(options), job, run) with
        {
            Arguments = [.. run.Parsed.Tokens.Select(token => token.Value)],
        };
        TimeSpan fitTime = clock.Elapsed;
        if (files is not null)
        {
            FitFiles.Write(files, found, new FitSummary(found, run, readTime, fitTime));
            files.Commit(run.Cancellation);
            job.Complete();
            run.Terminal.Warn([.. found.Warnings.Except(cohort.Report.Warnings)]);
            FitAccount.PrintFindings(run.Terminal, found, fitTime);
            run.Terminal.Print();
            run.Terminal.Print(
                $"Wrote the model and its tables to {folder}. Start with {Path.Combine(folder, Report.FileName)}.");
        }
    }
}
