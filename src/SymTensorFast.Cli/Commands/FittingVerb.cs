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

    protected Option[] EvaluatingOptions => _columns.ForEvaluating;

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
        string folder = run.Get(_out) ?? DefaultFolder;
        string table = run.Get(_columns.Table)!;
        using OutputFiles? files = run.IsFirstRank
            ? OutputFiles.InFolder(folder, FitFiles.Names, [table, .. _source.Paths(run)])
            : null;

        var clock = Stopwatch.StartNew();
        using Cohort cohort = Read(table, options.Method, run);
        TimeSpan readTime = clock.Elapsed;
        files?.Protect(cohort.Report.Files);

        // The library loaded while the files were read. If it was forced and failed, this throws.
        backend.Wait(run.Cancellation);
        run.Terminal.Warn(cohort.Report.Warnings);
        FitAccount.PrintSubjects(run.Terminal, cohort, readTime);

        clock.Restart();
        using var job = new LongJob(run, folder);
        Findings found = Analyse(cohort, Configure(options, cohort), job, run) with
        {
            Arguments = [.. run.Parsed.Tokens.Select(token => token.Value)],
        };
        TimeSpan fitTime = clock.Elapsed;
        if (files is not null)
        {
            FitFiles.Write(files, found, new FitSummary(found, run, readTime, fitTime));
            files.Commit(run.Cancellation);
            job.Complete();
            Print(found, folder, fitTime, run.Terminal);
        }
    }

    private static CrossValidationOptions Configure(CrossValidationOptions options, Cohort cohort)
    {
        // Only a rank that the user gave is refused for being too high.
        int mostRank = OptionChecks.MostRank(options.Method, cohort.Dataset.Matrices.Layout);
        return cohort.Configure(options with { Rank = Math.Min(options.Rank, mostRank) });
    }

    private static void Print(Findings found, string folder, TimeSpan fitTime, Terminal terminal)
    {
        terminal.Warn([.. found.Warnings.Except(found.Cohort.Report.Warnings)]);
        FitAccount.PrintFindings(terminal, found, fitTime);
        terminal.Print();
        terminal.Print($"Wrote the model and its tables to {folder}. Start with {Path.Combine(folder, Report.FileName)}.");
    }

    private Cohort Read(string table, Method method, Invocation run)
    {
        using MatrixSource source = _source.Open(run, anyShape: method is Method.Cp or Method.Tucker);
        return run.Terminal.WithProgress(
            "Reading", progress => Cohort.Load(source, table, _columns.Read(run), progress, run.Cancellation));
    }
}
