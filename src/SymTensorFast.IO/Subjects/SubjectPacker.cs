using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Measures;

namespace SymTensorFast.IO;

/// <summary>Turns one subject's grid into a packed triangle with the plan's regions.</summary>
internal sealed class SubjectPacker(ReadJob job, ReadPlan plan)
{
    private readonly int _regions = plan.Regions.Count;

    /// <exception cref="MisfitException">The subject does not fit the plan.</exception>
    public Repairs Pack(Grid grid, Span<double> packed, out int[] missingRegions)
    {
        Repairs repairs;
        try
        {
            if (!plan.Storage.IsTriangle)
            {
                missingRegions = [];
                return PackArray(grid, packed);
            }

            repairs = job.Source.IsSeries ? PackSeries(grid, packed) : PackMatrix(grid, packed);
        }
        catch (InputException refusal)
        {
            throw new ContentException(refusal.Message, refusal.Problem);
        }

        repairs |= EdgeCensus.Take(packed, _regions, out missingRegions);
        if ((repairs & Repairs.AllMissing) != 0)
        {
            return Repairs.AllMissing;
        }

        // A failed subject's zeros are no batch, and a model has its own rule for the diagonal.
        if (!job.Source.IsSeries && job.Model is null && (repairs & Repairs.AllZero) == 0)
        {
            repairs |= DiagonalKind.Of(packed, _regions);
        }

        repairs |= grid.Shape.LostCounter ? Repairs.LostCounter : Repairs.None;
        return repairs | SettleDiagonal(packed, missingRegions);
    }

    public SeriesLayout LayoutOf(GridShape shape)
    {
        SeriesLayout? byModel = job.Model is null ? null : LayoutFinder.ByCount(shape, _regions);
        return job.Source.Options.Layout ?? shape.NamedLayout ?? byModel ?? plan.Layout ?? throw new ContentException(
            $"Nothing tells whether its {shape.Rows} rows or {shape.Columns} columns are the model's {_regions} regions. "
            + "Say which with --layout.");
    }

    private Repairs PackArray(Grid grid, Span<double> packed)
    {
        Layout storage = plan.Storage;
        if (job.Source.IsSeries || job.AppliesFisherZ || !storage.Dimensions.SequenceEqual(grid.Shape.Dimensions))
        {
            throw new ContentException(
                $"It is {Wording.Shape(grid.Shape.Dimensions)}, where arrays of {storage} are expected, with no measure or "
                + "Fisher's z to take. Give every subject's array in that shape, with --matrices.",
                InputProblem.SizeMismatch);
        }

        if (job.Symmetrize)
        {
            storage.Fold(grid.Values, packed);
            storage.Unweigh(packed);
        }
        else
        {
            ArrayPacker.Pack<double>(grid.Values, storage, null, packed);
        }

        if (!MatrixPacker.Check(packed, null, Precision.Double, allowMissing: true, storage))
        {
            return Repairs.None;
        }

        return packed.ContainsAnyExcept(double.NaN) ? Repairs.MissingEntries : Repairs.AllMissing;
    }

    private Repairs PackSeries(Grid grid, Span<double> packed)
    {
        GridShape shape = grid.Shape;
        SeriesLayout layout = LayoutOf(shape);
        (int count, string[]? labels) = shape.Regions(layout);
        Repairs repairs = Repairs.None;
        int[]? places = plan.Place(count, labels, ref repairs);
        int times = layout == SeriesLayout.TimeByRegion ? shape.Rows : shape.Columns;

        // Two points have a correlation, if a useless one, and going through them twice leaves it as it is.
        bool repeat = times == 2 && job.Connectivity.Measure == Measure.Correlation;
        using Grid? arranged = places is null && layout == SeriesLayout.TimeByRegion && !repeat
            ? null
            : Arrange(grid, layout, places, repeat ? 4 : times);
        Span<double> series = (arranged ?? grid).Values;
        if (EdgeCensus.HasGaps(series, _regions, out bool isEmpty))
        {
            repairs |= Repairs.Censored;
        }

        if (isEmpty)
        {
            packed.Fill(double.NaN);
            return repairs;
        }

        Connectivity.ComputePacked(series, _regions, packed, job.Connectivity);
        return repairs | (repeat ? Repairs.TwoTimePoints : 0);
    }

    /// <summary>Time by the plan's regions, with NaN for those that are absent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Grid Arrange(Grid grid, SeriesLayout layout, int[]? places, int length)
    {
        bool timeInRows = layout == SeriesLayout.TimeByRegion;
        int count = timeInRows ? grid.Shape.Columns : grid.Shape.Rows;
        int times = timeInRows ? grid.Shape.Rows : grid.Shape.Columns;
        int regionStep = timeInRows ? 1 : times;
        int timeStep = timeInRows ? count : 1;
        Limits.RequireSubjectValues((long)length * _regions);
        var arranged = new Grid(length, _regions);
        Span<double> from = grid.Values;
        Span<double> to = arranged.Values;
        to.Fill(double.NaN);
        for (int time = 0; time < length; time++)
        {
            int start = time % times * timeStep;
            for (int region = 0; region < count; region++)
            {
                int place = places?[region] ?? region;
                if (place >= 0)
                {
                    to[(time * _regions) + place] = from[start + (region * regionStep)];
                }
            }
        }

        return arranged;
    }

    private Repairs PackMatrix(Grid grid, Span<double> packed)
    {
        GridShape shape = grid.Shape;
        if (shape.Dimensions.Length != 2 || shape.Rows != shape.Columns)
        {
            throw new ContentException(
                $"It is {Wording.Shape(shape.Dimensions)}, not square. {shape.Advice ?? "Correct it."}",
                InputProblem.SizeMismatch);
        }

        Repairs repairs = Repairs.None;
        int[]? places = plan.Place(shape.Rows, shape.MatrixLabels, ref repairs);
        using Grid? sorted = RowsInColumnOrder(grid);
        Span<double> own = places is null ? packed : new double[Triangle.Length(shape.Rows)];
        repairs |= MatrixRepair.Pack((sorted ?? grid).Values, shape.Rows, shape.MatrixLabels, job.Symmetrize, own);
        if (places is not null)
        {
            packed.Fill(shape.AbsentIsZero ? 0 : double.NaN);
            Scatter(own, places, packed);
        }

        if (job.AppliesFisherZ)
        {
            RequireCorrelations(shape, packed);
            FisherTransform.Apply(packed, _regions);
        }

        return repairs;
    }

    private void RequireCorrelations(GridShape shape, ReadOnlySpan<double> packed)
    {
        if (shape.IsFisherZ || DiagonalKind.ShowsFisherZ(packed, _regions))
        {
            string sign = shape.IsFisherZ ? "its format says" : "a diagonal that is infinite or far above 1 shows";
            string remedy = job.Model is null ? "Leave out --fisher-z." : "The model takes z itself, so give it correlations.";
            throw new ContentException(
                $"These are not correlations, and look like Fisher's z already, as {sign}. {remedy}", InputProblem.InvalidOption);
        }
    }

    /// <summary>Null unless the rows have the columns' names in another order, as after sorting in a spreadsheet.</summary>
    private static Grid? RowsInColumnOrder(Grid grid)
    {
        if (grid.Shape is not { RowLabels: { } rows, ColumnLabels: { } columns } || rows.AsSpan().SequenceEqual(columns)
            || !rows.ToHashSet().SetEquals(columns))
        {
            return null;
        }

        var sorted = new Grid(rows.Length, rows.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            grid.Values.Slice(row * rows.Length, rows.Length)
                .CopyTo(sorted.Values[(Array.IndexOf(columns, rows[row]) * rows.Length)..]);
        }

        return sorted;
    }

    private static void Scatter(ReadOnlySpan<double> own, int[] places, Span<double> packed)
    {
        for (int row = 0; row < places.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                if (places[row] >= 0 && places[column] >= 0)
                {
                    packed[Triangle.Index(places[row], places[column])] = own[Triangle.Index(row, column)];
                }
            }
        }
    }

    private Repairs SettleDiagonal(Span<double> packed, int[] missingRegions)
    {
        Repairs repairs = Repairs.None;
        for (int region = 0; region < _regions; region++)
        {
            ref double value = ref packed[Triangle.Index(region, region)];
            if (double.IsInfinity(value) || (double.IsNaN(value) && Array.BinarySearch(missingRegions, region) < 0))
            {
                if (plan.Diagonal == DiagonalRule.Keep)
                {
                    throw new MisfitException("Its diagonal is not finite.", isDiagonal: true);
                }

                repairs = Repairs.NonFiniteDiagonal;
                value = double.NaN;
            }

            value = plan.Diagonal switch
            {
                DiagonalRule.Zero => 0,
                DiagonalRule.Missing => double.NaN,
                _ => value,
            };
        }

        return repairs;
    }
}
