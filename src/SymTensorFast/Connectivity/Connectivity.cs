using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Measures;

namespace SymTensorFast;

/// <summary>Turns one subject's region time series into a connectivity matrix. Any number of threads may call it.</summary>
public static class Connectivity
{
    /// <summary>Computes a measure between every two regions.</summary>
    /// <param name="series">Row-major: one row a time point, one column a region.</param>
    /// <param name="regions">The number of columns.</param>
    /// <param name="destination">Receives the full regions x regions matrix. It may overlap <paramref name="series"/>.</param>
    /// <param name="options">The measure; Pearson's correlation if null.</param>
    /// <remarks>
    /// A region that is flat, or NaN throughout, gets NaN edges, and the others are as they would be without it. A time
    /// point that is NaN in any other region counts as censored, and is left out for all regions.
    /// </remarks>
    /// <exception cref="InputException">
    /// A size or an option is wrong, a value is infinite, or too few time points are left.
    /// </exception>
    public static void Compute(
        ReadOnlySpan<double> series, int regions, Span<double> destination, ConnectivityOptions? options = null)
    {
        using var clean = new CleanSeries(series, regions);
        if (destination.Length != regions * regions)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"The destination has {destination.Length} entries. Give one of {regions * regions}, for {regions} regions.");
        }

        using var packed = new AlignedScratch(Triangle.Length(regions));
        Evaluate(clean, packed.Span, options ?? ConnectivityOptions.Default);
        Triangle.Unpack(packed.Span, regions, destination);
    }

    /// <summary><see cref="Compute"/> in the layout of <see cref="Triangle"/>, without padding.</summary>
    internal static void ComputePacked(
        ReadOnlySpan<double> series, int regions, Span<double> packed, ConnectivityOptions? options = null)
    {
        using var clean = new CleanSeries(series, regions);
        Evaluate(clean, packed[..Triangle.Length(regions)], options ?? ConnectivityOptions.Default);
    }

    private static void Evaluate(in CleanSeries series, Span<double> packed, ConnectivityOptions options)
    {
        options.Validate();
        switch (options.Measure)
        {
            case Measure.Correlation:
                PearsonCorrelation.Compute(series, packed);
                break;
            case Measure.PartialCorrelation:
                PartialCorrelation.Compute(series, packed);
                break;
            case Measure.Covariance or Measure.Tangent:
                Covariance.Compute(series, shrink: options.Measure == Measure.Tangent, packed);
                break;
            default:
                Coherence.Compute(series, options, packed);
                break;
        }

        if (options.FisherZ)
        {
            FisherTransform.Apply(packed, series.Regions);
        }
    }
}
