using System.CommandLine;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class SimulateCommand : Verb
{
    public const string Matrices = "matrices.npy";
    public const string Table = "table.csv";
    private const string Truth = "truth.csv";

    private readonly SimulationOptions _simulation = new();
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", "Where to write the files.").AsRequired();

    public SimulateCommand()
        : base("simulate", $"Write a study as the paper simulates it: {Matrices}, {Table} and {Truth}.") =>
        Accept([.. _simulation.All, _out]);

    protected override void Execute(Invocation run)
    {
        (Shape shape, int subjects, long seed) = _simulation.Read(run);
        string folder = run.Get(_out)!;
        using var files = OutputFiles.InFolder(folder, [Matrices, Table, Truth]);
        using SimulatedStudy study = Simulation.Generate(shape, subjects, seed, maxThreads: run.Threads);
        int regions = study.Matrices.Regions;
        string[] covariates = [.. Enumerable.Range(1, study.Covariates.Length / subjects).Select(column => $"z{column}")];

        files.Write(Matrices, stream => NpyWriter.Write(stream, study.Matrices, run.Cancellation));
        files.WriteText(Table, writer => WriteTable(writer, study, covariates));
        files.WriteText(Truth, writer => CsvTables.WriteMatrix(
            writer, new RegionSet(regions, null).DisplayNames, (row, column) => study.Truth[(row * regions) + column]));
        files.Commit(run.Cancellation);

        run.Terminal.Print($"Wrote {Wording.Count(subjects, "subject")} of {regions} regions to {folder}. To fit them:");
        run.Terminal.Print(
            $"  symtensor fit --matrices {Path.Combine(folder, Matrices)} --table {Path.Combine(folder, Table)} --id id "
            + $"--response y --covariates {string.Join(',', covariates)} --out results");
    }

    private static void WriteTable(TextWriter writer, SimulatedStudy study, string[] covariates)
    {
        writer.WriteLine($"id,y,{string.Join(',', covariates)}");
        for (int subject = 0; subject < study.Response.Length; subject++)
        {
            double[] row = [study.Response[subject], .. study.Covariates.Slice(subject * covariates.Length, covariates.Length)];
            writer.WriteLine($"{subject + 1},{string.Join(',', row.Select(CsvCell.Number))}");
        }
    }
}
