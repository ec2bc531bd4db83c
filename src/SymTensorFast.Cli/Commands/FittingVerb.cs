using System.CommandLine;
using System.Diagnostics;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.Evaluation;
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

    /// <summary>The same for several outcomes of one stack, side by side.</summary>
    protected static IEnumerable<Attempt<Findings>> FitEach(TensorStack stack, Analysis[] outcomes, Invocation run)
    {
        (Dataset, CrossValidationOptions)[] problems =
            [.. outcomes.Select(outcome => (outcome.Cohort.Dataset, outcome.Options with { ScoresRidge = true }))];
        Attempt<TunedFit>[] fits =
            run.Terminal.WithProgress("Fitting", progress => OutcomeFits.Run(stack, problems, progress, run.Cancellation));
        return fits.Zip(
            outcomes, (fit, own) => fit.Then(tuned => new Findings(own.Cohort, own.Options, tuned.Fit, tuned.Selection)));
    }

    protected abstract Findings Analyse(Cohort cohort, CrossValidationOptions options, LongJob job, Invocation run);

    /// <summary>What <see cref="Analyse"/> would give for each outcome. Their matrices are views of the stack.</summary>
    protected abstract IEnumerable<Attempt<Findings>> AnalyseEach(
        TensorStack stack, Analysis[] outcomes, LongJob job, Invocation run);

    /// <summary>Whether ranks share out the subjects of one fit, and not whole fits.</summary>
    protected virtual bool SharesSubjects(Invocation run) => false;

    protected sealed override void Execute(Invocation run)
    {
        CrossValidationOptions options = _model.Read(run);
        _interpretation.Require(options, run);
        string folder = run.Get(_out) ?? DefaultFolder;
        if (run.Get(_each))
        {
            RunEach(options, folder, run);
        }
        else
        {
            RunOne(options, folder, run);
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

    private void RunOne(CrossValidationOptions options, string folder, Invocation run)
    {
        using OutputFiles? files = Reserve(folder, FitFiles.Names, run);
        using Cohort cohort = Read(Cohort.Load, options.Method, Transform.None, run, out TimeSpan readTime);
        files?.Protect(cohort.Report.Files);
        run.Terminal.Warn(cohort.Report.Warnings);
        FitAccount.PrintSubjects(run.Terminal, cohort, readTime);
        var clock = Stopwatch.StartNew();
        using var job = new LongJob(run, folder);
        options = Configure(options, cohort);
        using MpiShards? shards = SharesSubjects(run) ? MpiShards.TryStart(cohort, ref options, run) : null;
        Findings found = Analyse(cohort, options, job, run);
        TimeSpan fitTime = clock.Elapsed;
        found = _interpretation.Add(found, run);
        shards?.Part();
        if (files is not null)
        {
            found = Write(files, found, readTime, fitTime, run);
            job.Complete();
            Print(found, folder, fitTime, run.Terminal);
        }
    }

    private void RunEach(CrossValidationOptions options, string folder, Invocation run)
    {
        using OutputFiles? files = Reserve(folder, [OutcomeTable.FileName], run);

        // Transformed as they are read, the matrices serve every step of every outcome.
        Transform transform = options.Transform == Transform.Auto ? Transform.None : options.Transform;
        using Outcomes outcomes = Read(Outcomes.Load, options.Method, transform, run, out TimeSpan readTime);
        files?.Protect(outcomes.Report.Files);
        run.Terminal.Warn(outcomes.Report.Warnings);
        run.Terminal.Print($"Read {FitAccount.Subjects(outcomes.Report)} in {readTime.TotalSeconds:0.0} s.");

        var clock = Stopwatch.StartNew();
        using var job = new LongJob(run, folder);
        Attempt<Analysis>[] analyses = [.. outcomes.Names.Select(name => Attempt.Of(() => Plan(outcomes.For(name))))];
        Attempt<Findings>[] attempts = Attempt.Together(analyses, standing => AnalyseEach(outcomes.Matrices, standing, job, run));
        TimeSpan fitTime = clock.Elapsed;
        if (files is not null)
        {
            new EachOutcome(outcomes, folder, run) { Interpret = found => _interpretation.Add(found, run), Write = WriteOne }
                .Report(attempts, files);
            job.Complete();
        }

        Analysis Plan(Cohort cohort) => new(cohort, Configure(options, cohort));

        Findings WriteOne(Findings found, string subfolder)
        {
            using OutputFiles own = Reserve(subfolder, FitFiles.Names, run)!;
            own.Protect(found.Cohort.Report.Files);
            return Write(own, found, readTime, fitTime, run);
        }
    }

    /// <summary>Null on a rank that writes nothing.</summary>
    private OutputFiles? Reserve(string folder, string[] names, Invocation run) =>
        run.IsFirstRank ? OutputFiles.InFolder(folder, names, [run.Get(_columns.Table), .. _source.Paths(run)]) : null;

    private T Read<T>(Loader<T> load, Method method, Transform transform, Invocation run, out TimeSpan time)
        where T : IDisposable
    {
        // The linear algebra library loads while the files are read.
        Task backend = Task.Run(() => LinearAlgebraInfo.Name);
        var clock = Stopwatch.StartNew();
        using MatrixSource source = _source.Open(run, anyShape: method is Method.Cp or Method.Tucker, transform: transform);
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

    private static Findings Write(OutputFiles files, Findings found, TimeSpan readTime, TimeSpan fitTime, Invocation run)
    {
        found = found with { Arguments = [.. run.Parsed.Tokens.Select(token => token.Value)] };
        FitFiles.Write(files, found, new FitSummary(found, run, readTime, fitTime));
        files.Commit(run.Cancellation);
        return found;
    }
}
