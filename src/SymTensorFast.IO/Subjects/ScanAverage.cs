namespace SymTensorFast.IO;

/// <summary>The weighted mean of one subject's scans. Each entry is averaged over the scans that have it.</summary>
internal sealed class ScanAverage(ReadPlan plan)
{
    /// <summary>What one scan lacks, another may have.</summary>
    private const Repairs Gaps = Repairs.MissingEntries | Repairs.MissingRegions | Repairs.AllMissing;

    private readonly double[] _sums = new double[plan.Storage.Length];
    private readonly double[] _weights = new double[plan.Storage.Length];
    private Repairs _repairs;

    /// <summary>The time points of a series that are not censored.</summary>
    public static int Length(Grid series, SeriesLayout layout)
    {
        bool timeIsRow = layout == SeriesLayout.TimeByRegion;
        int columns = series.Shape.Columns;
        int[] present = new int[timeIsRow ? series.Shape.Rows : columns];
        ReadOnlySpan<double> values = series.Values;
        for (int i = 0; i < values.Length; i++)
        {
            present[timeIsRow ? i / columns : i % columns] += double.IsNaN(values[i]) ? 0 : 1;
        }

        // A region that is missing throughout censors nothing.
        return present.AsSpan().Count(present.DefaultIfEmpty().Max());
    }

    public void Add(ReadOnlySpan<double> packed, double weight, Repairs repairs)
    {
        _repairs |= repairs & ~Gaps;
        for (int i = 0; i < packed.Length && repairs != Repairs.AllMissing; i++)
        {
            if (!double.IsNaN(packed[i]))
            {
                _sums[i] += weight * packed[i];
                _weights[i] += weight;
            }
        }
    }

    public Repairs Finish(Span<double> packed, out int[] missingRegions)
    {
        for (int i = 0; i < packed.Length; i++)
        {
            packed[i] = _weights[i] > 0 ? _sums[i] / _weights[i] : double.NaN;
        }

        missingRegions = [];
        if (!packed.ContainsAnyExcept(double.NaN))
        {
            return Repairs.AllMissing;
        }

        if (plan.Storage.IsTriangle)
        {
            return _repairs | EdgeCensus.Take(packed, plan.Regions.Count, out missingRegions);
        }

        return EdgeCensus.HasNaN(packed) ? _repairs | Repairs.MissingEntries : _repairs;
    }
}
