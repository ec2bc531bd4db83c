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
    private const string DiffuseTruth = "truth-diffuse.csv";

    private static readonly string[] FileNames = [Matrices, Table, Truth, DiffuseTruth];

    private readonly SimulationOptions _simulation = new();
    private readonly Option<string?> _out = Define.Text("--out", "FOLDER", "Where to write the files.").AsRequired();

    private readonly Option<int?> _cohort = Define.Count(
        "--cohort", "REGIONS", "In place of a shape, a realistic cohort with this many regions.", least: 6);

    public SimulateCommand()
        : base("simulate", $"Write one of the paper's studies, or a realistic cohort: {Matrices}, {Table} and {Truth}.") =>
        Accept([.. _simulation.All, _cohort, _out]);

    protected override void Execute(Invocation run)
    {
        int? regions = run.Get(_cohort);
        if (regions is not null && _simulation.NamesShape(run))
        {
            throw Refuse.Option("A cohort has sub-networks of its own. Give --cohort or --shape, not both.");
        }

        (Shape shape, int subjects, long seed) = _simulation.Read(run);
        string folder = run.Get(_out)!;
        using var files = OutputFiles.InFolder(folder, FileNames);
        string columns = regions is null
            ? WriteStudy(run, files, shape, subjects, seed)
            : WriteCohort(run, files, regions.Value, subjects, seed);
        files.Commit(run.Cancellation);

        int side = regions ?? Sampling.ShapeMask.Regions;
        run.Terminal.Print($"Wrote {Wording.Count(subjects, "subject")} of {side} regions to {folder}. To fit them:");
        run.Terminal.Print(
            $"  symtensor fit --matrices {Path.Combine(folder, Matrices)} --table {Path.Combine(folder, Table)} --id id "
            + $"{columns} --out results");
    }

    /// <summary>Returns the options that name its columns.</summary>
    private static string WriteStudy(Invocation run, OutputFiles files, Shape shape, int subjects, long seed)
    {
        using SimulatedStudy study = Simulation.Generate(shape, subjects, seed, maxThreads: run.Threads);
        int width = study.Covariates.Length / subjects;
        string covariates = string.Join(',', Enumerable.Range(1, width).Select(column => $"z{column}"));
        files.Write(Matrices, stream => NpyWriter.Write(stream, study.Matrices, run.Cancellation));
        WriteMatrix(files, Truth, study.Matrices.Regions, study.Truth.ToArray());
        WriteTable(
            files, $"y,{covariates}", subjects,
            subject => [study.Response[subject], .. study.Covariates.Slice(subject * width, width)]);
        return $"--response y --covariates {covariates}";
    }

    /// <inheritdoc cref="WriteStudy"/>
    private static string WriteCohort(Invocation run, OutputFiles files, int regions, int subjects, long seed)
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(subjects, regions, seed, Precision.Single, run.Threads);
        files.Write(Matrices, stream => NpyWriter.Write(stream, cohort.Matrices, run.Cancellation));
        WriteMatrix(files, Truth, regions, cohort.FocalTruth.ToArray());
        WriteMatrix(files, DiffuseTruth, regions, cohort.DiffuseTruth.ToArray());
        WriteTable(
            files, "focal,diffuse,case", subjects,
            subject => [cohort.Focal[subject], cohort.Diffuse[subject], cohort.Case[subject]]);
        return "--response focal";
    }

    private static void WriteMatrix(OutputFiles files, string name, int regions, double[] matrix)
    {
        var numbered = new RegionSet(regions, null);
        files.WriteText(
            name,
            writer => CsvTables.WriteMatrix(writer, numbered.DisplayNames, (row, column) => matrix[(row * regions) + column]));
    }

    private static void WriteTable(OutputFiles files, string columns, int subjects, Func<int, double[]> row) =>
        files.WriteText(Table, writer =>
        {
            writer.WriteLine($"id,{columns}");
            for (int subject = 0; subject < subjects; subject++)
            {
                writer.WriteLine($"{subject + 1},{string.Join(',', row(subject).Select(CsvCell.Number))}");
            }
        });
}
