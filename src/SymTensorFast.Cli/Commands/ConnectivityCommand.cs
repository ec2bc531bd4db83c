using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class ConnectivityCommand : Verb
{
    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();

    private readonly Option<string?> _out =
        Define.Text("--out", "FILE", "The .npy file to write. The subjects' ids go to FILE.ids.txt.").AsRequired();

    public ConnectivityCommand()
        : base("connectivity", "Turn time series or matrices into one cleaned subjects x regions x regions .npy file.") =>
        Accept([.. _source.All, _source.Transform, .. _columns.ForRows, _out]);

    protected override void Execute(Invocation run)
    {
        string path = run.Get(_out)!;
        string? table = run.Get(_columns.Table);
        using var files =
            new OutputFiles([path, Sidecars.IdsPath(path), Sidecars.RegionsPath(path)], [table, .. _source.Paths(run)]);
        using MatrixSource source = _source.Open(run);
        ChosenSubjects subjects = source.Choose(table, _columns.ReadRows(run));
        files.Protect(subjects.Files);

        ReadReport Write(IProgress<double>? progress) => source.Options.Connectivity.Measure == Measure.Tangent
            ? subjects.WriteTangentNpy(path, progress, run.Cancellation)
            : subjects.WriteNpy(path, progress, run.Cancellation);

        ReadReport report = OutputFiles.NamingFaults(path, () => run.Terminal.WithProgress("Reading", Write));
        run.Terminal.Warn(report.Warnings);
        run.Terminal.Print($"Wrote {FitAccount.Subjects(report)} to {path}, and their ids to {Sidecars.IdsPath(path)}.");
    }
}
