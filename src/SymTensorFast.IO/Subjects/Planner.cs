using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Works out the regions and layout that subjects share, from as few of their files as will tell.</summary>
internal sealed class Planner(ReadJob job)
{
    private const int SampleSize = 12;

    private MatrixSource Source => job.Source;

    public static ReadPlan FromModel(SavedModel saved)
    {
        if (!saved.Model.Layout.IsTriangle)
        {
            return ReadPlan.ForArrays(saved.Model.Layout);
        }

        return new ReadPlan(saved.Regions, saved.Preprocessing.Layout, IsFinal: true)
        {
            Diagonal = saved.Preprocessing.ConstantDiagonal ? DiagonalRule.Missing : DiagonalRule.MissingIfInfinite,
        };
    }

    public ReadPlan FromFewFiles()
    {
        int[] scans = job.AllScans;
        ReadPlan? plan = scans.Length > 1 ? Plan([scans[0]], isFinal: false) : null;
        if (plan is null && scans.Length > SampleSize)
        {
            int[] spread = [.. Enumerable.Range(0, SampleSize).Select(i => scans[(long)i * scans.Length / SampleSize])];
            plan = Plan(spread, isFinal: false);
        }

        return plan ?? FromAllFiles();
    }

    public ReadPlan FromAllFiles() => Plan(job.AllScans, isFinal: true)!;

    /// <summary>Null if these subjects leave something open that others may settle.</summary>
    private ReadPlan? Plan(int[] subjects, bool isFinal)
    {
        GridShape[] shapes = Survey(subjects);
        if (!Source.IsSeries && ArrayLayout(shapes[0]) is { } storage)
        {
            ReadPlan plan = ReadPlan.ForArrays(storage);
            return plan with { Regions = Source.RegionList?.Describe(plan.Regions) ?? plan.Regions };
        }

        SeriesLayout? layout = Source.Options.Layout;
        string? warning = null;
        if (Source.IsSeries)
        {
            layout ??= LayoutFinder.Find(shapes, Source.RegionList, out warning);
            if (layout is null)
            {
                return isFinal ? throw LayoutUnknown(subjects, shapes) : null;
            }
        }

        var regions = new (int Count, string[]? Labels)[shapes.Length];
        for (int i = 0; i < shapes.Length; i++)
        {
            regions[i] = shapes[i].Regions(Source.IsSeries ? Source.Options.Layout ?? shapes[i].NamedLayout ?? layout : null);
        }

        string[]? labels = isFinal && shapes.Length > 1 ? Union(subjects, regions) : regions[0].Labels;
        int count = labels?.Length
            ?? (shapes.Length == 1 ? regions[0].Count : regions.CountBy(file => file.Count).MaxBy(size => size.Value).Key);
        if (!isFinal && (warning is not null || (Source.RegionList is { } list && !list.Fits(count))))
        {
            return null;
        }

        for (int i = 0; i < regions.Length; i++)
        {
            if (regions[i].Labels is null && regions[i].Count != count)
            {
                return isFinal ? throw OddSizes(subjects, regions, count) : null;
            }
        }

        Refuse.Naming(Source.Path, () => Limits.RequireRegions(count));
        var set = Source.Reader is StoreReader store ? store.Notes.Regions : new RegionSet(count, labels);
        return new ReadPlan(Source.RegionList?.Describe(set) ?? set, Source.IsSeries ? layout : null, isFinal)
        {
            Warning = warning,
        };
    }

    /// <summary>Null for matrices.</summary>
    private Layout? ArrayLayout(GridShape shape) => shape.Dimensions switch
    {
        [int rows, int columns] when rows == columns || !Source.Options.AnyShape => null,
        [int side, _, _, ..] sides when !sides.AsSpan().ContainsAnyExcept(side) => Layout.Symmetric(side, sides.Length),
        _ when Source.Options.AnyShape => Layout.Dense(shape.Dimensions),
        _ => throw Refuse.File(
            Source.Path,
            $"Each subject's array is {Wording.Shape(shape.Dimensions)}, which cannot be symmetric. "
            + (shape.Advice is null ? "" : $"{shape.Advice} ")
            + "To fit the whole arrays, use --method cp or --method tucker.",
            InputProblem.SizeMismatch),
    };

    private GridShape[] Survey(int[] subjects)
    {
        var shapes = new GridShape[subjects.Length];
        OrderedWork.Run(
            subjects.Length,
            job.Threads,
            i => Refuse.Naming(Source.Reader.Place(subjects[i]), () =>
            {
                using Grid grid = Source.Reader.Read(subjects[i]);
                return grid.Shape;
            }),
            (i, shape) => shapes[i] = i == 0 ? shape : shape with
            {
                RowLabels = Shared(shape.RowLabels, shapes[i - 1].RowLabels),
                ColumnLabels = Shared(shape.ColumnLabels, shapes[i - 1].ColumnLabels),
            },
            job.Cancellation);
        return shapes;
    }

    /// <summary>Most files repeat the labels of the one before, and a copy for each would outweigh small matrices.</summary>
    private static string[]? Shared(string[]? labels, string[]? earlier) =>
        labels.AsSpan().SequenceEqual(earlier) ? earlier : labels;

    /// <summary>The regions of the fullest file, in its order, and then those that only others have.</summary>
    private string[]? Union(int[] subjects, (int Count, string[]? Labels)[] files)
    {
        int[] labelled = [.. Enumerable.Range(0, files.Length).Where(i => files[i].Labels is not null)];
        int[] named = Array.FindAll(labelled, i => !RegionSet.AreDefault(files[i].Labels!));
        if (named.Length == 0 && labelled.Any(i => files[i].Count != files[labelled[0]].Count))
        {
            // Columns that are merely counted say nothing about which region a shorter file lacks.
            Array.ForEach(labelled, i => files[i].Labels = null);
            return null;
        }

        if (labelled.Length == 0)
        {
            return null;
        }

        int fullest = (named.Length > 0 ? named : labelled).MaxBy(i => files[i].Count);
        int counted = labelled.Except(named).DefaultIfEmpty(fullest).MaxBy(i => files[i].Count);
        if (files[counted].Count > files[fullest].Count && files[fullest].Labels!.All(files[counted].Labels!.Contains))
        {
            fullest = counted;
        }

        var union = new List<string>(files[fullest].Labels!);
        var known = new HashSet<string>(union, StringComparer.OrdinalIgnoreCase);
        foreach (int i in named)
        {
            string[] labels = files[i].Labels!;
            if (2 * labels.Count(known.Contains) < labels.Length)
            {
                throw Refuse.File(
                    Source.Reader.Place(subjects[i]),
                    $"Its regions ({Wording.List(labels.Select(Wording.Quote), 3)}) are not those of "
                    + $"{Source.Ids[subjects[fullest]]} ({Wording.List(union.Select(Wording.Quote), 3)}). "
                    + "Choose the files of one atlas with a glob.",
                    InputProblem.SizeMismatch);
            }

            union.AddRange(labels.Where(known.Add));
        }

        return [.. union];
    }

    private InputException OddSizes(int[] subjects, (int Count, string[]? Labels)[] files, int count)
    {
        IEnumerable<string> odd = Enumerable.Range(0, files.Length)
            .Where(i => files[i].Labels is null && files[i].Count != count)
            .Select(i => $"{Source.Ids[subjects[i]]} has {files[i].Count}");
        return Refuse.File(
            Source.Path,
            $"Most subjects have {count} regions, but {Wording.List(odd, 10)}, and no names tell which are which. Give the "
            + "files a header of region names, or leave the odd ones out.",
            InputProblem.SizeMismatch);
    }

    private InputException LayoutUnknown(int[] subjects, GridShape[] shapes)
    {
        var sizes = Enumerable.Range(0, shapes.Length)
            .GroupBy(i => (shapes[i].Rows, shapes[i].Columns)).OrderByDescending(size => size.Count());
        int columns = shapes.CountBy(shape => shape.Columns).MaxBy(size => size.Value).Key;
        IEnumerable<string> examples = sizes.OrderBy(size => size.Key.Columns == columns)
            .Select(size => $"{size.Key.Rows} x {size.Key.Columns} in {Source.Ids[subjects[size.First()]]}");
        return Refuse.File(
            Source.Path,
            $"Nothing tells whether rows or columns are the regions ({Wording.List(examples)}). Say which with --layout "
            + "time-by-region or --layout region-by-time.");
    }
}
