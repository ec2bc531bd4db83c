using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>
/// Subjects' connectivity matrices or time series, in a file, a folder (searched recursively), a glob or a store.
/// Opening lists the subjects; their data is read only when it is asked for.
/// </summary>
/// <remarks>Whatever is wrong with a file or an option is an <see cref="InputException"/> that names it.</remarks>
public sealed class MatrixSource : IDisposable
{
    private MatrixSource(string path, ReadOptions? options, bool isSeries)
    {
        ArgumentNullException.ThrowIfNull(path);
        Path = path;
        Options = options ?? new ReadOptions();
        IsSeries = isSeries;
        Validate();
        RegionList = Options.RegionFile is { } regions ? RegionList.Read(regions) : null;
        Reader = SubjectReader.Open(path, ArrayRequest.Of(isSeries, Options, RegionList));
    }

    /// <summary>
    /// The subjects, in sorted path order: each file's path below the folder, or the ids that a stack carries, or else
    /// the numbers from 1.
    /// </summary>
    public IReadOnlyList<string> Ids => Reader.Ids;

    /// <summary>False if <see cref="Ids"/> are mere positions, so that a table is matched by order.</summary>
    public bool HasIds => Reader.HasIds;

    internal string Path { get; }

    internal ReadOptions Options { get; }

    internal bool IsSeries { get; }

    internal RegionList? RegionList { get; }

    internal SubjectReader Reader { get; }

    internal Precision ResultPrecision => Options.Precision ?? (Reader as StoreReader)?.Precision ?? Precision.Double;

    /// <summary>Opens connectivity matrices.</summary>
    public static MatrixSource OpenMatrices(string path, ReadOptions? options = null) => new(path, options, isSeries: false);

    /// <summary>Opens region time series, which become matrices by <see cref="ReadOptions.Connectivity"/>.</summary>
    public static MatrixSource OpenTimeSeries(string path, ReadOptions? options = null) => new(path, options, isSeries: true);

    /// <summary>Writes matrices that are in memory as a store, which <see cref="OpenMatrices"/> opens.</summary>
    /// <param name="path">The file appears whole or not at all.</param>
    /// <param name="matrices">They keep their precision.</param>
    /// <param name="ids">One a subject, or null.</param>
    /// <param name="regionNames">One a region, or null.</param>
    /// <param name="cancellation">Stops the work, and leaves no file.</param>
    public static void SaveStore(
        string path,
        SymmetricStack matrices,
        IReadOnlyList<string>? ids = null,
        IReadOnlyList<string>? regionNames = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(matrices);
        StoreWriter.Save(path, matrices, ids, regionNames, cancellation);
    }

    /// <summary>
    /// Reads subjects into memory, in parallel. A store is mapped instead, unless the options change its values.
    /// </summary>
    /// <param name="subjects">Positions in <see cref="Ids"/>; null for all.</param>
    /// <param name="progress">Receives the share done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    public SubjectMatrices Read(
        IReadOnlyList<int>? subjects = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Read(Job(subjects, progress, cancellation));

    /// <summary>Streams all subjects into a memory-mapped .sts store. The file appears whole or not at all.</summary>
    public ReadReport WriteStore(string path, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Choose(null, new()).WriteStore(path, progress, cancellation);

    /// <summary>
    /// Streams all subjects into a subjects x regions x regions float64 .npy file. Ids go to PATH.ids.txt, and region
    /// names, if there are any, to PATH.regions.txt. Each file appears whole or not at all.
    /// </summary>
    public ReadReport WriteNpy(string path, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Choose(null, new()).WriteNpy(path, progress, cancellation);

    /// <summary>Picks subjects by the rows of a table, and settles what becomes of their scans. No matrix is read yet.</summary>
    /// <param name="table">
    /// The path of a table, whose ids then name the subjects. Without one, all are chosen, and the scans to average are those
    /// whose names differ only in their run.
    /// </param>
    /// <param name="options">The ids, the rows and the scans.</param>
    public ChosenSubjects Choose(string? table, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        using Table? rows = table is null ? null : Table.Open(table, options.Missing, options.ColumnNames);
        Join join = Join.Of(this, rows, options, new ColumnUse());
        if (!join.HasIds && join.Subjects.Length < Ids.Count)
        {
            throw Refuse.Option("Nothing would tell later which subjects --where kept. Name a column of ids with --id.");
        }

        return new ChosenSubjects(this, join);
    }

    /// <summary>Closes the files.</summary>
    public void Dispose() => Reader.Dispose();

    internal SubjectMatrices Read(ReadJob job)
    {
        if (Reader is StoreReader store && store.Precision == ResultPrecision && !job.ChangesValues
            && (Options.Transform == Transform.None || Options.Transform == store.Notes.Transform.Kind))
        {
            return TransformedReading.Mark(store.View(job), job, store.Notes.Transform);
        }

        using var sink = new StackSink(Path, job.Subjects.Length, ResultPrecision);
        ReadReport report = TransformedReading.Run(job, Options.Transform, sink, out MatrixTransform applied);
        return TransformedReading.Mark(sink.Finish(report), job, applied);
    }

    internal ReadJob Job(IReadOnlyList<int>? subjects, IProgress<double>? progress, CancellationToken cancellation)
    {
        int[] chosen = [.. subjects ?? Enumerable.Range(0, Ids.Count)];
        if (chosen.Length == 0 || chosen.AsSpan().ContainsAnyExceptInRange(0, Ids.Count - 1))
        {
            throw Refuse.Option($"Choose at least one subject of {Path}, each by a position from 0 to {Ids.Count - 1}.");
        }

        return new ReadJob(this, chosen, progress, cancellation);
    }

    private void Validate()
    {
        if (Options.MaxThreads < 0 || !Enum.IsDefined(Options.Layout ?? default) || !Enum.IsDefined(Options.Triangle ?? default)
            || !Enum.IsDefined(Options.Precision ?? default))
        {
            throw Refuse.Option("The thread count must be 0 or more, and the layout, triangle and precision named values.");
        }

        if (!IsSeries && Options.Connectivity.Measure is not (Measure.Correlation or Measure.Tangent))
        {
            throw Refuse.Option(
                "A measure is computed from time series, but matrices were given. Use --timeseries, or no --measure.");
        }

        Options.Connectivity.Validate();
    }
}
