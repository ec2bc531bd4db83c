using System.CommandLine;
using SymTensorFast.Cli.Cluster;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;
using SymTensorFast.Reporting;
using SymTensorFast.Sampling;

namespace SymTensorFast.Cli.Commands;

internal sealed class StudyCommand : Verb
{
    private const string Table = "study.csv";
    private const string Summary = "summary.json";
    private const string Caveat = "The paper only pictures its shapes. Ours resemble them, so the comparison is indicative.";

    private readonly Option<int?> _replications =
        Define.Count("--replications", "N", "Data sets a cell; 100 by default.", most: 10_000);
    private readonly Option<Shape[]?> _shapes = Define.Choices<Shape>("--shape", "S,..", "All by default.");
    private readonly Option<int[]?> _sizes = Define.Counts("--n", "N,..", "The sample sizes; 500,700,900,1100 by default.");
    private readonly Option<long?> _seed = Define.Seed("Decides the data; 1 by default.");
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", "Where to write; study by default.");

    public StudyCommand()
        : base("study", "Repeat the paper's simulations, and set the results beside its tables. An interrupted run resumes.") =>
        Accept(_replications, _shapes, _sizes, _seed, _out, Mpi);

    protected override void Execute(Invocation run)
    {
        var study = new Study(
            [.. (run.Get(_shapes) ?? Enum.GetValues<Shape>()).Distinct()],
            [.. (run.Get(_sizes) ?? [500, 700, 900, 1100]).Distinct()],
            run.Get(_replications) ?? 100,
            run.Get(_seed) ?? 1);
        if (study.Sizes.Min() < 20 || study.Sizes.Max() > 1_000_000)
        {
            throw Refuse.Option("--n takes sample sizes from 20 to 1000000.");
        }

        string folder = run.Get(_out) ?? "study";
        string[] names = [Table, Summary, Report.FileName, Figure.FileName("shapes"), Figure.FileName("starts")];
        using OutputFiles? files = run.IsFirstRank ? OutputFiles.InFolder(folder, names) : null;
        using var job = new LongJob(run, folder);
        var report = new StudyReport(study, job.Run("Simulating", runner => study.Run(runner, run.Threads, run.Cancellation)));
        Write(files!, study, report, run);
        files!.Commit(run.Cancellation);
        job.Complete();

        foreach ((string title, string[][] rows) in report.Tables)
        {
            run.Terminal.Print(title);
            run.Terminal.PrintTable(rows);
            run.Terminal.Print();
        }

        run.Terminal.Print(Caveat);
        run.Terminal.Print($"Wrote to {folder}: {string.Join(", ", files.Written)}");
    }

    private static void Write(OutputFiles files, Study study, StudyReport report, Invocation run)
    {
        var page = new Html("symtensor study");
        page.Add("h1", $"The paper's simulations, with {Wording.Count(study.Replications, "replication")}");
        page.Add("p", Caveat);
        foreach ((string title, string[][] rows) in report.Tables)
        {
            page.Add("h2", title);
            page.Table(rows);
        }

        Figure[] figures = [.. report.Figures()];
        page.Figures(figures);
        files.WriteReport(page.ToString(), figures);
        files.WriteText(Table, writer => writer.WriteLine(string.Join('\n', report.Csv)));
        files.WriteJson(Summary, json =>
        {
            json.WriteNumber("replications", study.Replications);
            RunSummary.Write(json, run);
        });
    }
}
