using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>The spectral measures of cleaned series, as a packed triangle: coherence, and what is made from it.</summary>
/// <remarks>Complex matrices A + iB are held as the real [A B; -B A], whose products and inverses mirror theirs.</remarks>
internal static class Coherence
{
    /// <summary>Each region's values are near 1, so a squared coefficient below this is rounding.</summary>
    private const double NoPower = 1e-24;

    public static void Compute(in CleanSeries series, ConnectivityOptions options, Span<double> packed)
    {
        using var present = new PresentSeries(series, commonScale: false);
        if (present.Regions > Triangle.MaxRegions / 2)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"A spectral measure takes at most {Triangle.MaxRegions / 2} regions, not {present.Regions}. Use fewer.");
        }

        if (present.Regions > 0)
        {
            Average(present, series.Times, options, packed[..Triangle.Length(present.Regions)]);
        }

        present.Expand(packed, missingDiagonal: 1);
    }

    private static void Average(
        in PresentSeries series, ReadOnlySpan<int> times, ConnectivityOptions options, Span<double> packed)
    {
        bool partial = options.Measure is Measure.PartialCoherence or Measure.PartialMutualInformation;
        bool information = options.Measure is Measure.MutualInformation or Measure.PartialMutualInformation;
        var band = FrequencyBand.Of(options);
        var segments = WelchSegments.Choose(times, band);
        int regions = series.Regions;
        int rows = 2 * segments.Count;
        int columns = 2 * regions;
        using var coefficients = new AlignedScratch(checked(segments.Count * band.Count * columns));
        using var samples = new AlignedScratch(rows * columns);
        using var spectra = new AlignedScratch(columns * columns);
        using var terms = new AlignedScratch(packed.Length);
        using var power = new AlignedScratch(regions);
        segments.Transform(series, times, band, coefficients.Span);
        packed.Clear();
        power.Span.Clear();
        for (int frequency = 0; frequency < band.Count; frequency++)
        {
            Standardise(coefficients.Span[(frequency * columns)..], band.Count * columns, samples.Span, power.Span);
            if (partial)
            {
                LedoitWolf.Precision(samples.Span, rows, columns, parts: 2, spectra.Span);
            }
            else
            {
                TiledProduct.LowerGram(samples.Span, rows, columns, spectra.Span);
            }

            SquaredMagnitudes(spectra.Span, regions, information, terms.Span);
            TensorPrimitives.Add(packed, terms.Span, packed);
        }

        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double mean = power.Span[row] > 0 && power.Span[column] > 0 ? packed[entry] / band.Count : double.NaN;
                packed[entry++] = information ? Math.Sqrt(1 - Math.Exp(mean)) : mean;
            }

            packed[entry++] = 1;
        }
    }

    /// <summary>Lays out one frequency's coefficients with unit power in each region, and adds the power to the total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Standardise(ReadOnlySpan<double> coefficients, int stride, Span<double> samples, Span<double> totalPower)
    {
        int regions = totalPower.Length;
        int segments = samples.Length / (4 * regions);
        for (int region = 0; region < regions; region++)
        {
            double power = 0;
            for (int segment = 0; segment < segments; segment++)
            {
                int at = region + (segment * stride);
                power += (coefficients[at] * coefficients[at]) + (coefficients[at + regions] * coefficients[at + regions]);
            }

            double scale = power > NoPower * segments ? 1 / Math.Sqrt(power) : 0;
            totalPower[region] += scale > 0 ? power : 0;
            for (int segment = 0; segment < segments; segment++)
            {
                int at = region + (segment * stride);
                double real = coefficients[at] * scale;
                double imaginary = coefficients[at + regions] * scale;
                Span<double> pair = samples[((4 * segment * regions) + region)..];
                pair[0] = real;
                pair[regions] = imaginary;
                pair[2 * regions] = -imaginary;
                pair[3 * regions] = real;
            }
        }
    }

    /// <summary>c = |S_ij|^2 / (S_ii S_jj) for each pair, or ln(1 - c); c is 0 where a region has no power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SquaredMagnitudes(ReadOnlySpan<double> spectra, int regions, bool logarithm, Span<double> packed)
    {
        int size = 2 * regions;
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double real = spectra[(row * size) + column];
                double imaginary = spectra[((regions + row) * size) + column];
                double powers = spectra[row * (size + 1)] * spectra[column * (size + 1)];
                double coherence = powers > 0 ? Math.Min(1, ((real * real) + (imaginary * imaginary)) / powers) : 0;
                packed[entry++] = logarithm ? Math.Log(1 - coherence) : coherence;
            }

            packed[entry++] = 0;
        }
    }
}
