using System.Buffers;
using SymTensorFast.Data;
using SymTensorFast.Measures;

namespace SymTensorFast;

/// <summary>Turns one subject's region time series into a connectivity matrix. Any number of threads may call it.</summary>
public static class Connectivity
{
    /// <summary>Pearson's correlation between every two regions: within [-1, 1], and exactly 1 on the diagonal.</summary>
    /// <param name="series">Row-major: one row a time point, one column a region.</param>
    /// <param name="regions">The number of columns.</param>
    /// <param name="destination">Receives the full regions x regions matrix. It may overlap <paramref name="series"/>.</param>
    /// <remarks>
    /// A region that is flat, or NaN throughout, gets NaN edges. A time point that is NaN in any other region counts as
    /// censored, and is left out for all regions.
    /// </remarks>
    /// <exception cref="InputException">A size is wrong, a value is infinite, or fewer than 3 time points are left.</exception>
    public static void Correlation(ReadOnlySpan<double> series, int regions, Span<double> destination)
    {
        using var clean = new CleanSeries(series, regions);
        if (destination.Length != regions * regions)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The destination has {destination.Length} entries. Give one of {regions * regions}, for {regions} x {regions} regions.");
        }

        double[] packed = ArrayPool<double>.Shared.Rent(Triangle.Length(regions));
        PearsonCorrelation.Compute(clean, packed);
        Triangle.Unpack(packed, regions, destination);
        ArrayPool<double>.Shared.Return(packed);
    }

    /// <summary><see cref="Correlation"/> in the layout of <see cref="Triangle"/>, without padding.</summary>
    internal static void PackedCorrelation(ReadOnlySpan<double> series, int regions, Span<double> packed)
    {
        using var clean = new CleanSeries(series, regions);
        ArgumentOutOfRangeException.ThrowIfLessThan(packed.Length, Triangle.Length(regions));
        PearsonCorrelation.Compute(clean, packed);
    }
}
