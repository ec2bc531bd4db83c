using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>Reads subjects through a transform, and keeps track of what they have been through.</summary>
internal static class TransformedReading
{
    /// <summary>What the source's matrices had been through before this reading.</summary>
    public static MatrixTransform Stored(MatrixSource source) =>
        source.Reader is StoreReader store ? store.Notes.Transform : default;

    /// <summary>Runs a job, with each subject transformed on its way to the sink.</summary>
    /// <param name="job">The subjects.</param>
    /// <param name="kind">Skipped if the source has been through it already.</param>
    /// <param name="sink">Takes them in order.</param>
    /// <param name="applied">What they have been through in the end, here or in a store.</param>
    public static ReadReport Run(ReadJob job, Transform kind, ISubjectSink sink, out MatrixTransform applied)
    {
        if (!IsDue(job, kind))
        {
            applied = Stored(job.Source);
            return job.Run(sink);
        }

        applied = MatrixTransform.Of(kind);
        applied = applied with { FisherZ = applied.IsSpectral && HoldsFisherZ(job) };
        try
        {
            return Run(job, applied, sink);
        }
        catch (FisherZFoundException)
        {
            // The subjects before this one were taken for correlations.
            applied = applied with { FisherZ = true };
            return Run(job, applied, sink);
        }
    }

    /// <summary>Tells the library what is known of matrices that were read, for transforms and their messages.</summary>
    public static SubjectMatrices Mark(SubjectMatrices read, ReadJob job, MatrixTransform applied)
    {
        TensorStack stack = read.Stack;
        IReadOnlyList<string> ids = read.Report.Ids;
        string IdOfRow(int row) => ids[Enumerable.Range(0, stack.Subjects).First(subject => stack.RowOf(subject) == row)];
        try
        {
            var origin = new StackOrigin { IdOfRow = IdOfRow, FisherZ = HoldsFisherZ(job), Applied = applied };
            origin.AttachTo(stack);
            return read;
        }
        catch
        {
            read.Dispose();
            throw;
        }
    }

    /// <summary>Whether the job's subjects are known to be Fisher z values, however small their edges.</summary>
    public static bool HoldsFisherZ(ReadJob job)
    {
        SubjectReader reader = job.Source.Reader;
        if (job.Connectivity.FisherZ || job.Source.IsSeries)
        {
            return job.Connectivity.FisherZ;
        }

        if (reader is StoreReader store)
        {
            return store.Notes.Preprocessing.Connectivity.FisherZ;
        }

        // Reading replaces an infinite diagonal, so only the file can show it.
        int first = job.Subjects[0];
        using Grid grid = Refuse.Naming(reader.Place(first), () => reader.Read(first));
        return grid.Values.Contains(double.PositiveInfinity);
    }

    private static ReadReport Run(ReadJob job, MatrixTransform transform, ISubjectSink sink)
    {
        var transforming = new TransformingSink(job, transform, sink)
        {
            WatchesForFisherZ = transform is { IsSpectral: true, FisherZ: false },
        };
        ReadReport report = job.Run(transforming);
        transforming.Flush();
        return report;
    }

    private static bool IsDue(ReadJob job, Transform kind)
    {
        MatrixTransform stored = Stored(job.Source);
        bool isDue = MatrixTransform.Of(kind).IsDueAfter(stored);
        if (isDue && job.Connectivity.Measure == Measure.Tangent)
        {
            throw Refuse.Option("The tangent measure is a transform of its own. Leave out --transform, or --measure.");
        }

        if (!stored.IsNone && job.AppliesFisherZ)
        {
            throw Refuse.File(
                job.Source.Path,
                $"Its matrices have been through the {stored.Name} transform, so they are not correlations. "
                + "Leave out --fisher-z.");
        }

        return isDue;
    }
}
