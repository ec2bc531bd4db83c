using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SymTensorFast.Measures;

/// <summary>The least and greatest value of each region, passing over NaN. Pooled, so dispose it exactly once.</summary>
internal readonly ref struct RegionRanges(int regions)
{
    /// <summary>A range this small a share of the level is a few units in the last place: rounding, not signal.</summary>
    private const double RoundingShare = 1e-15;

    private const int SmallestExponent = -1022;

    private readonly double[] _least = ArrayPool<double>.Shared.Rent(regions);
    private readonly double[] _greatest = ArrayPool<double>.Shared.Rent(regions);

    /// <summary>Finds the ranges over the rows in <paramref name="times"/>, and tells whether they are all finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Measure(ReadOnlySpan<double> series, ReadOnlySpan<int> times)
    {
        Span<double> least = _least.AsSpan(0, regions);
        Span<double> greatest = _greatest.AsSpan(0, regions);
        least.Fill(double.PositiveInfinity);
        greatest.Fill(double.NegativeInfinity);
        Vector<double> finiteLanes = Vector<double>.AllBitsSet;
        bool finite = true;
        foreach (int time in times)
        {
            ReadOnlySpan<double> row = series.Slice(time * regions, regions);
            int i = 0;
            for (; i <= row.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                var values = new Vector<double>(row[i..]);
                finiteLanes &= Vector.IsFinite(values);
                Vector.MinNumber(new Vector<double>(least[i..]), values).CopyTo(least[i..]);
                Vector.MaxNumber(new Vector<double>(greatest[i..]), values).CopyTo(greatest[i..]);
            }

            for (; i < row.Length; i++)
            {
                finite &= double.IsFinite(row[i]);
                least[i] = double.MinNumber(least[i], row[i]);
                greatest[i] = double.MaxNumber(greatest[i], row[i]);
            }
        }

        return finite && Vector.AllWhereAllBitsSet(finiteLanes);
    }

    /// <summary>False for a region that is flat, or has no values.</summary>
    public bool Varies(int region) =>
        _greatest[region] - _least[region] > RoundingShare * Math.Max(Math.Abs(_least[region]), Math.Abs(_greatest[region]));

    public double Middle(int region) => (_least[region] / 2) + (_greatest[region] / 2);

    /// <summary>The power of two that brings half the range of a varying region near 1.</summary>
    public double UnitScale(int region) =>
        Math.ScaleB(1, -Math.Max(SmallestExponent, Math.ILogB((_greatest[region] / 2) - (_least[region] / 2))));

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(_least);
        ArrayPool<double>.Shared.Return(_greatest);
    }
}
