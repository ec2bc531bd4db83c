using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Commands;

internal sealed class PackCommand : Verb
{
    private readonly SourceOptions _source = new();
    private readonly ColumnOptions _columns = new();
    private readonly Option<string?> _out = Define.Text("--out", "FILE", "The .sts store to write.").AsRequired();

    public PackCommand()
        : base("pack", "Stream any input into a memory-mapped store, which --matrices opens at once, however large.") =>
        Accept([.. _source.All, _source.Transform, .. _columns.ForRows, _source.Precision, _out]);

    protected override void Execute(Invocation run)
    {
        string path = run.Get(_out)!;
        string? table = run.Get(_columns.Table);
        using var files = new OutputFiles([path], [table, .. _source.Paths(run)]);
        using MatrixSource source = _source.Open(run);
        ChosenSubjects subjects = source.Choose(table, _columns.ReadRows(run));
        files.Protect(subjects.Files);
        ReadReport report = OutputFiles.NamingFaults(
            path, () => run.Terminal.WithProgress("Packing", progress => subjects.WriteStore(path, progress, run.Cancellation)));
        run.Terminal.Warn(report.Warnings);
        run.Terminal.Print($"Packed {FitAccount.Subjects(report)} into {path} ({new FileInfo(path).Length / 1e6:0.0} MB).");
    }
}
