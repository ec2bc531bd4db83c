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
    private readonly Interpretation _interpretation = new();
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", $"Where to write; {DefaultFolder} by default.");

    private readonly Option<bool> _each =
        Define.Flag("--each", "Fit each --response column on its own, on the subjects who have it, into a folder of its name.");

    private delegate T Loader<T>(
        MatrixSource source, string table, CohortOptions options, IProgress<double>? progress, CancellationToken cancellation);

    protected Option[] SharedOptions =>
        [.. _source.All, .. _columns.ForFitting(), _each, .. _model.All, _interpretation.Pairs, _source.Precision, _out, Mpi];

    protected Option[] EvaluatingOptions => _columns.ForEvaluating;

    /// <summary>Chooses what the options leave open, and fits all subjects.</summary>
    protected static Findings FitAll(Cohort cohort, CrossValidationOptions options, Invocation run)
    {
        if (options.OnlyFit is { } only)
        {
            FitResult<RegressionModel> fit = run.Terminal.WithProgress(
                "Fitting", _ => TensorRegression.Fit(cohort.Dataset, only, null, run.Cancellation));
            return new Findings(cohort, options, fit, null);
        }

        CrossValidationOptions tuning = options with { ScoresRidge = true };
        CrossValidationResult<RegressionModel> selection = run.Terminal.WithProgress(
            "Cross-validating", progress => TensorRegression.CrossValidate(cohort.Dataset, tuning, progress, run.Cancellation));
        return new Findings(cohort, options, selection.Fit, selection);
    }

    protected abstract Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run);

    /// <summary>Under --each, one for each outcome that was fitted; none without permutations.</summary>
    protected virtual double?[] FamilywisePValues(IReadOnlyList<Findings> all) => [];

    protected sealed override void Execute(Invocation run)
    {
        CrossValidationOptions options = _model.Read(run);
        _interpretation.Require(options, run);
        string folder = run.Get(_out) ?? DefaultFolder;
        if (run.Get(_each))
        {
            FitEach(options, folder, run);
        }
        else
        {
            FitOne(options, folder, run);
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

    private void FitOne(CrossValidationOptions options, string folder, Invocation run)
    {
        using OutputFiles? files = Reserve(folder, FitFiles.Names, run);
        using Cohort cohort = Read(Cohort.Load, options.Method, run, out TimeSpan readTime);
        files?.Protect(cohort.Report.Files);
        run.Terminal.Warn(cohort.Report.Warnings);
        FitAccount.PrintSubjects(run.Terminal, cohort, readTime);
        (Findings found, TimeSpan fitTime) = AnalyseInto(files, folder, cohort, options, readTime, run);
        if (files is not null)
        {
            Print(found, folder, fitTime, run.Terminal);
        }
    }

    private void FitEach(CrossValidationOptions options, string folder, Invocation run)
    {
        using OutputFiles? files = Reserve(folder, [OutcomeTable.FileName], run);
        using Outcomes outcomes = Read(Outcomes.Load, options.Method, run, out TimeSpan readTime);
        files?.Protect(outcomes.Report.Files);
        run.Terminal.Warn(outcomes.Report.Warnings);
        run.Terminal.Print($"Read {FitAccount.Subjects(outcomes.Report)} in {readTime.TotalSeconds:0.0} s.");

        Findings AnalyseOne(Cohort cohort, string subfolder)
        {
            using OutputFiles? own = Reserve(subfolder, FitFiles.Names, run);
            own?.Protect(cohort.Report.Files);
            return AnalyseInto(own, subfolder, cohort, options, readTime, run).Found;
        }

        new EachOutcome(outcomes, folder, run) { Analyse = AnalyseOne, FamilywisePValues = FamilywisePValues }.Run(files);
    }

    /// <summary>Null on a rank that writes nothing.</summary>
    private OutputFiles? Reserve(string folder, string[] names, Invocation run) =>
        run.IsFirstRank ? OutputFiles.InFolder(folder, names, [run.Get(_columns.Table), .. _source.Paths(run)]) : null;

    private T Read<T>(Loader<T> load, Method method, Invocation run, out TimeSpan time)
        where T : IDisposable
    {
        // The linear algebra library loads while the files are read.
        Task backend = Task.Run(() => LinearAlgebraInfo.Name);
        var clock = Stopwatch.StartNew();
        using MatrixSource source = _source.Open(run, anyShape: method is Method.Cp or Method.Tucker);
        T subjects = run.Terminal.WithProgress(
            "Reading", progress => load(source, run.Get(_columns.Table)!, _columns.Read(run), progress, run.Cancellation));
        time = clock.Elapsed;
        try
        {
            // This throws if a library was forced and failed.
            backend.Wait(run.Cancellation);
            return subjects;
        }
        catch
        {
            subjects.Dispose();
            throw;
        }
    }

    private (Findings Found, TimeSpan Time) AnalyseInto(
        OutputFiles? files, string folder, Cohort cohort, CrossValidationOptions options, TimeSpan readTime, Invocation run)
    {
        var clock = Stopwatch.StartNew();
        using var job = new LongJob(run, folder);
        Findings found = Analyse(cohort, Configure(options, cohort), job, run) with
        {
            Arguments = [.. run.Parsed.Tokens.Select(token => token.Value)],
        };
        TimeSpan fitTime = clock.Elapsed;
        if (files is not null)
        {
            found = _interpretation.Add(found, run);
            FitFiles.Write(files, found, new FitSummary(found, run, readTime, fitTime));
            files.Commit(run.Cancellation);
            job.Complete();
        }

        return (found, fitTime);
    }
}
