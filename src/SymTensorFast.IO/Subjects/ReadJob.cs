using System.Buffers;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>One pass over some subjects of a source, into a sink.</summary>
internal sealed record ReadJob(MatrixSource Source, int[] Subjects, IProgress<double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Small subjects travel in batches of about this many entries, so that threads seldom meet.</summary>
    private const int BatchEntries = 1 << 15;

    /// <summary>The model that the subjects are read for, whose regions and preprocessing then hold.</summary>
    public SavedModel? Model { get; init; }

    /// <summary>What to call each of <see cref="Subjects"/>, if not what the source calls it.</summary>
    public IReadOnlyList<string>? Ids { get; init; }

    /// <summary>For each of <see cref="Subjects"/>, all the scans that are averaged into it; null for one each.</summary>
    public int[][]? Scans { get; init; }

    /// <summary>
    /// Whether subjects without any edge stay, as they must in a stack that a table will be matched to by order.
    /// </summary>
    public bool KeepsEmpty { get; init; }

    public int Threads => Source.Options.Threads;

    /// <summary>The model's, unless it was fitted to matrices and is given time series, or the other way round.</summary>
    public ConnectivityOptions Connectivity => Model?.Preprocessing switch
    {
        { } saved when saved.FromTimeSeries == Source.IsSeries => saved.Connectivity,
        { Connectivity.FisherZ: true } when Source.IsSeries => Source.Options.Connectivity with { FisherZ = true },
        _ => Source.Options.Connectivity,
    };

    /// <summary>Every subject of the source that is read.</summary>
    public int[] AllScans => Scans is null ? Subjects : [.. Scans.SelectMany(scans => scans)];

    public IEnumerable<string> Files => Source.Reader is FolderReader folder
        ? AllScans.Select(folder.Place)
        : [Source.Path, Sidecars.IdsPath(Source.Path), Sidecars.RegionsPath(Source.Path)];

    /// <summary>Whether a store must be copied, not mapped.</summary>
    public bool ChangesValues => AppliesFisherZ || Scans is not null;

    /// <summary>For matrices. A store may hold z already.</summary>
    public bool AppliesFisherZ => Connectivity.FisherZ && Stored?.Connectivity.FisherZ != true;

    public bool Symmetrize => Source.Options.Symmetrize || Model?.Preprocessing.Symmetrize == true;

    private Preprocessing? Stored => (Source.Reader as StoreReader)?.Notes.Preprocessing;

    public string IdOf(int position) => Ids?[position] ?? Source.Ids[Subjects[position]];

    public ReadReport Run(ISubjectSink sink)
    {
        try
        {
            return RunUntilPlanned(sink);
        }
        catch (InputException refusal) when (Source.Reader is FolderReader && FileKinds.Differ(Source, AllScans))
        {
            throw Refuse.Input(refusal.Problem, $"{refusal.Message} {FileKinds.Describe(Source, AllScans)}", refusal);
        }
    }

    private ReadReport RunUntilPlanned(ISubjectSink sink)
    {
        var planner = new Planner(this);
        ReadPlan plan = Model is null ? planner.FromFewFiles() : Planner.FromModel(Model);
        while (true)
        {
            try
            {
                return Run(sink, plan);
            }
            catch (MisfitException misfit)
            {
                plan = misfit.IsDiagonal
                    ? plan with { Diagonal = DiagonalRule.Zero }
                    : planner.FromAllFiles() with { Diagonal = plan.Diagonal };
            }
            catch (InputException refusal) when (refusal.Problem == InputProblem.Asymmetric && Source.Options.AnyShape
                && Model is null)
            {
                plan = plan with { Storage = Layout.Dense(plan.Storage.Dimensions.AsSpan()) };
            }
        }
    }

    public ReadReport Report(int[] kept, RegionSet regions, SeriesLayout? layout, IEnumerable<string> warnings)
    {
        if (kept.Length == 0)
        {
            throw Refuse.File(
                Source.Path, "Every edge of every subject is missing. Check the files.", InputProblem.InsufficientData);
        }

        var dropped = new List<DroppedSubject>();
        int next = 0;
        for (int position = 0; position < Subjects.Length; position++)
        {
            if (next < kept.Length && kept[next] == position)
            {
                next++;
            }
            else
            {
                dropped.Add(new DroppedSubject(IdOf(position), "every edge is missing"));
            }
        }

        Preprocessing done = Stored is { } stored
            ? stored with { Connectivity = stored.Connectivity with { FisherZ = stored.Connectivity.FisherZ || AppliesFisherZ } }
            : new Preprocessing(Source.IsSeries, Connectivity, Symmetrize, layout);
        var ids = new LazyStrings(kept.Length, i => IdOf(kept[i]));
        return new ReadReport(ids, regions, done, [.. Source.Reader.Warnings, .. regions.Notes, .. warnings], dropped)
        {
            Kept = kept,
            Files = Files,
        };
    }

    private ReadReport Run(ISubjectSink sink, ReadPlan plan)
    {
        int length = plan.Storage.Length;
        int size = Math.Clamp(Math.Min(BatchEntries / length, Subjects.Length / (4 * Threads)), 1, 64);
        var packer = new SubjectPacker(this, plan);
        var log = new RepairLog(plan.Regions.Count);
        var kept = new List<int>(Subjects.Length);
        sink.Start(plan.Storage);
        OrderedWork.Run(
            ((Subjects.Length - 1) / size) + 1,
            Threads,
            index => ReadBatch(packer, plan, index * size, Math.Min(size, Subjects.Length - (index * size)), length),
            (index, batch) =>
            {
                for (int i = 0; i < batch.Repairs.Length; i++)
                {
                    int position = (index * size) + i;
                    if (batch.Repairs[i] != Repairs.None)
                    {
                        log.Add(IdOf(position), batch.Repairs[i], batch.MissingRegions[i]);
                    }

                    if (batch.Repairs[i] != Repairs.AllMissing || KeepsEmpty)
                    {
                        Add(sink, position, batch.Packed.AsSpan(i * length, length));
                        kept.Add(position);
                    }
                }

                ArrayPool<double>.Shared.Return(batch.Packed);
                Progress?.Report(Math.Min(1, (index + 1.0) * size / Subjects.Length));
            },
            Cancellation);
        if (log.DiagonalsAreMixed && plan.Diagonal == DiagonalRule.Keep)
        {
            throw new MisfitException("The diagonals differ in kind.", isDiagonal: true);
        }

        List<string> warnings = log.Summarise(plan.Regions.DisplayNames);
        return Report([.. kept], plan.Regions, plan.Layout, plan.Warning is null ? warnings : warnings.Prepend(plan.Warning));
    }

    private void Add(ISubjectSink sink, int position, ReadOnlySpan<double> packed)
    {
        try
        {
            sink.Add(position, packed);
        }
        catch (InputException refusal)
        {
            throw Refuse.File(Source.Reader.Place(Subjects[position]), refusal.Message, refusal.Problem);
        }
    }

    private Batch ReadBatch(SubjectPacker packer, ReadPlan plan, int first, int count, int length)
    {
        var batch = new Batch(ArrayPool<double>.Shared.Rent(count * length), new Repairs[count], new int[count][]);
        for (int i = 0; i < count; i++)
        {
            Span<double> packed = batch.Packed.AsSpan(i * length, length);
            batch.Repairs[i] = Scans?[first + i] is { Length: > 1 } scans
                ? ReadAverage(packer, plan, scans, packed, out batch.MissingRegions[i])
                : ReadScan(packer, plan, Subjects[first + i], packed, out batch.MissingRegions[i]).Repairs;
        }

        return batch;
    }

    private Repairs ReadAverage(SubjectPacker packer, ReadPlan plan, int[] scans, Span<double> packed, out int[] missingRegions)
    {
        var average = new ScanAverage(plan);
        foreach (int scan in scans)
        {
            (Repairs repairs, int weight) = ReadScan(packer, plan, scan, packed, out _);
            average.Add(packed, weight, repairs);
        }

        return average.Finish(packed, out missingRegions);
    }

    private (Repairs Repairs, int Weight) ReadScan(
        SubjectPacker packer, ReadPlan plan, int scan, Span<double> packed, out int[] missingRegions)
    {
        try
        {
            using Grid grid = Source.Reader.Read(scan);
            int weight = Scans is not null && Source.IsSeries ? ScanAverage.Length(grid, packer.LayoutOf(grid.Shape)) : 1;
            return (packer.Pack(grid, packed, out missingRegions), weight);
        }
        catch (MisfitException misfit) when (plan.IsFinal && !misfit.IsDiagonal)
        {
            throw Refuse.File(Source.Reader.Place(scan), misfit.Message, InputProblem.SizeMismatch);
        }
        catch (Exception fault) when (Refuse.IsFileFault(fault))
        {
            throw Refuse.Unreadable(Source.Reader.Place(scan), fault);
        }
    }

    private sealed record Batch(double[] Packed, Repairs[] Repairs, int[][] MissingRegions);
}
