using SymTensorFast.Data;
using SymTensorFast.Measures;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>The subjects that <see cref="MatrixSource.Choose"/> picked. They can be read while their source is open.</summary>
public sealed class ChosenSubjects
{
    private const string SharedReference =
        "The tangent reference was learnt from all these subjects. To keep it inside each fold, give fit the time series.";

    private readonly MatrixSource _source;
    private readonly Join _join;

    internal ChosenSubjects(MatrixSource source, Join join)
    {
        _source = source;
        _join = join;
    }

    /// <summary>The files that will be read.</summary>
    internal IEnumerable<string> Files => Job(null, default).Files;

    /// <summary>Reads them into memory, in parallel. A store is mapped instead, unless its values must change.</summary>
    public SubjectMatrices Read(IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        SubjectMatrices read = _source.Read(_join.Job(progress, cancellation));
        return read.With(_join.Complete(read.Report));
    }

    /// <inheritdoc cref="MatrixSource.WriteStore"/>
    public ReadReport WriteStore(string path, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var writer = new StoreWriter(path, _source.ResultPrecision);
        ReadReport read = Run(Job(progress, cancellation), writer, out MatrixTransform applied);
        ReadReport report = _join.Complete(read);
        var notes = new StoreNotes(report.Regions, report.Preprocessing, read.Warnings) { Transform = applied };
        writer.Commit(_join.HasIds ? report.Ids : null, notes);
        return report;
    }

    /// <inheritdoc cref="MatrixSource.WriteNpy"/>
    public ReadReport WriteNpy(string path, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var writer = new NpySink(path);
        ReadReport report = _join.Complete(Run(Job(progress, cancellation), writer, out _));
        writer.Commit(report);
        return report;
    }

    /// <summary>
    /// As <see cref="WriteNpy"/>, in the tangent space at these subjects' geometric mean. That needs them all in memory.
    /// </summary>
    public ReadReport WriteTangentNpy(string path, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ReadJob job = Job(progress, cancellation);
        using SubjectMatrices covariances = _source.Read(job);
        Limits.RequireMatrices(covariances.Stack.Layout);
        var stack = (SymmetricStack)covariances.Stack;
        using var workspace = new Workspace();
        using SymmetricStack tangents =
            workspace.Run(job.Threads, worker => TangentSpace.Learn(stack, worker).Transform(stack, worker), cancellation);

        using var writer = new NpySink(path);
        writer.Start(tangents.Layout);
        double[] packed = new double[Triangle.Length(tangents.Regions)];
        for (int subject = 0; subject < tangents.Subjects; subject++)
        {
            cancellation.ThrowIfCancellationRequested();
            tangents.CopyPackedTo(subject, packed);
            writer.Add(subject, packed);
        }

        ReadReport report = _join.Complete(covariances.Report, warnings: [SharedReference]);
        writer.Commit(report);
        return report;
    }

    private ReadReport Run(ReadJob job, ISubjectSink sink, out MatrixTransform applied) =>
        TransformedReading.Run(job, _source.Options.Transform, sink, out applied);

    /// <summary>Without ids, a table will be matched to the file by order, so even an empty subject keeps its place.</summary>
    private ReadJob Job(IProgress<double>? progress, CancellationToken cancellation) =>
        _join.Job(progress, cancellation) with { KeepsEmpty = !_join.HasIds };
}
