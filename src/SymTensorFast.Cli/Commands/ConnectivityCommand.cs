using System.CommandLine;
using SymTensorFast.Cli.Display;
using SymTensorFast.Cli.Options;
using SymTensorFast.Cli.Output;
using SymTensorFast.Data;
using SymTensorFast.IO;
using SymTensorFast.Measures;

namespace SymTensorFast.Cli.Commands;

internal sealed class ConnectivityCommand : Verb
{
    private const string SharedReference =
        "The tangent reference was learnt from all these subjects. To keep it inside each fold, give fit the time series.";

    private readonly SourceOptions _source = new();

    private readonly Option<string?> _out =
        Define.Text("--out", "FILE", "The .npy file to write. The subjects' ids go to FILE.ids.txt.").AsRequired();

    public ConnectivityCommand()
        : base("connectivity", "Turn time series or matrices into one cleaned subjects x regions x regions .npy file.") =>
        Accept([.. _source.All, _out]);

    protected override void Execute(Invocation run)
    {
        string path = run.Get(_out)!;
        using var files = new OutputFiles([path, Sidecars.IdsPath(path), Sidecars.RegionsPath(path)], _source.Paths(run));
        using MatrixSource source = _source.Open(run);
        bool tangent = source.Options.Connectivity.Measure == Measure.Tangent;
        ReadReport report = OutputFiles.NamingFaults(path, () => tangent
            ? WriteTangents(source, path, run)
            : run.Terminal.WithProgress("Reading", progress => source.WriteNpy(path, progress, run.Cancellation)));
        run.Terminal.Warn(tangent ? [.. report.Warnings, SharedReference] : report.Warnings);
        run.Terminal.Print($"Wrote {FitAccount.Subjects(report)} to {path}, and their ids to {Sidecars.IdsPath(path)}.");
    }

    /// <summary>The reference needs every subject at once, so this measure cannot be streamed.</summary>
    private static ReadReport WriteTangents(MatrixSource source, string path, Invocation run)
    {
        using SubjectMatrices covariances = run.Terminal.WithProgress(
            "Reading", progress => source.Read(
                source.Job(null, progress, run.Cancellation) with { KeepsEmpty = !source.HasIds }));
        using var workspace = new Workspace();
        var stack = (SymmetricStack)covariances.Stack;
        using SymmetricStack tangents = run.Terminal.WithProgress("Finding the tangent reference", _ => workspace.Run(
            run.Threads, worker => TangentSpace.Learn(stack, worker).Transform(stack, worker), run.Cancellation));

        using var sink = new NpySink(path);
        sink.Start(tangents.Layout);
        double[] packed = new double[Triangle.Length(tangents.Regions)];
        for (int subject = 0; subject < tangents.Subjects; subject++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            tangents.CopyPackedTo(subject, packed);
            sink.Add(subject, packed);
        }

        sink.Commit(covariances.Report);
        return covariances.Report;
    }
}
