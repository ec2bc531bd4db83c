using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;

namespace SymTensorFast.Measures;

/// <summary>
/// What every measure starts from: a subject's series, checked, without its censored time points, and centred.
/// The buffers are pooled, so dispose it exactly once.
/// </summary>
internal readonly ref struct CleanSeries
{
    /// <summary>Through two points every correlation is 1 or -1.</summary>
    public const int MinTimePoints = 3;

    private readonly double[] _values;
    private readonly double[] _scales;
    private readonly int[] _times;
    private readonly bool[] _missing;

    /// <param name="series">Row-major, time by region.</param>
    /// <param name="regions">The number of columns.</param>
    public CleanSeries(ReadOnlySpan<double> series, int regions)
    {
        int length = CountTimePoints(series.Length, regions);
        Regions = regions;
        _times = ArrayPool<int>.Shared.Rent(length);
        for (int time = 0; time < length; time++)
        {
            _times[time] = time;
        }

        using var ranges = new RegionRanges(regions);
        TimePoints = length;
        if (!ranges.Measure(series, Times))
        {
            TimePoints = Censoring.KeepComplete(series, regions, ranges, _times);

            // A region may have varied only at the time points that are now gone.
            ranges.Measure(series, Times);
        }

        _values = ArrayPool<double>.Shared.Rent(TimePoints * regions);
        _scales = ArrayPool<double>.Shared.Rent(regions);
        _missing = ArrayPool<bool>.Shared.Rent(regions);
        double[] origins = ArrayPool<double>.Shared.Rent(regions);
        for (int region = 0; region < regions; region++)
        {
            _missing[region] = !ranges.Varies(region);
            origins[region] = ranges.Middle(region);
            _scales[region] = _missing[region] ? 1 : ranges.UnitScale(region);
        }

        Centre(series, origins);
        ArrayPool<double>.Shared.Return(origins);
    }

    public int Regions { get; }

    /// <summary>How many time points were kept.</summary>
    public int TimePoints { get; }

    /// <summary>The original row of each kept time point, rising, in which a spectral measure finds unbroken stretches.</summary>
    public ReadOnlySpan<int> Times => _times.AsSpan(0, TimePoints);

    /// <summary>Kept time by region: (value - the region's mean) x its scale, and 0 in a missing region.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, TimePoints * Regions);

    /// <summary>A power of two a region, which keeps sums of squares from overflowing or vanishing, and rounds nothing.</summary>
    public ReadOnlySpan<double> Scales => _scales.AsSpan(0, Regions);

    /// <summary>For each region, whether it is flat or NaN throughout.</summary>
    public ReadOnlySpan<bool> IsMissing => _missing.AsSpan(0, Regions);

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(_values);
        ArrayPool<double>.Shared.Return(_scales);
        ArrayPool<int>.Shared.Return(_times);
        ArrayPool<bool>.Shared.Return(_missing);
    }

    private static int CountTimePoints(int values, int regions)
    {
        if (regions is < 1 or > Triangle.MaxRegions)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"A time series needs 1 to {Triangle.MaxRegions} regions, not {regions}.");
        }

        if (values % regions != 0)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The time series has {values} values, which do not fill rows of {regions} regions. Check that number.");
        }

        const string Remedy = "Check that its rows are time points, or leave the subject out.";
        return values / regions >= MinTimePoints
            ? values / regions
            : throw new InputException(
                InputProblem.InsufficientData,
                $"The time series has {values / regions} time points, and at least {MinTimePoints} are needed. {Remedy}");
    }

    /// <summary>Taking each region's <paramref name="origins"/> off first keeps the mean exact enough at any level.</summary>
    private void Centre(ReadOnlySpan<double> series, double[] origins)
    {
        double[] means = ArrayPool<double>.Shared.Rent(Regions);
        means.AsSpan(0, Regions).Clear();
        for (int kept = 0; kept < TimePoints; kept++)
        {
            ReadOnlySpan<double> row = series.Slice(_times[kept] * Regions, Regions);
            ShiftAndSum(row, origins, _scales, _values.AsSpan(kept * Regions, Regions), means);
        }

        for (int region = 0; region < Regions; region++)
        {
            means[region] /= TimePoints;
        }

        for (int kept = 0; kept < TimePoints; kept++)
        {
            Span<double> row = _values.AsSpan(kept * Regions, Regions);
            TensorPrimitives.Subtract(row, means.AsSpan(0, Regions), row);
        }

        for (int region = 0; region < Regions; region++)
        {
            if (!_missing[region])
            {
                continue;
            }

            for (int kept = 0; kept < TimePoints; kept++)
            {
                _values[(kept * Regions) + region] = 0;
            }
        }

        ArrayPool<double>.Shared.Return(means);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ShiftAndSum(
        ReadOnlySpan<double> row, ReadOnlySpan<double> origins, ReadOnlySpan<double> scales,
        Span<double> shifted, Span<double> sums)
    {
        int i = 0;
        for (; i <= row.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var value = (new Vector<double>(row[i..]) - new Vector<double>(origins[i..])) * new Vector<double>(scales[i..]);
            value.CopyTo(shifted[i..]);
            (new Vector<double>(sums[i..]) + value).CopyTo(sums[i..]);
        }

        for (; i < row.Length; i++)
        {
            shifted[i] = (row[i] - origins[i]) * scales[i];
            sums[i] += shifted[i];
        }
    }
}
