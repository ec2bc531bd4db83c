using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>Half-overlapping segments of a series' unbroken stretches, and their Hann-windowed Fourier coefficients.</summary>
internal readonly record struct WelchSegments(int Length, int Count)
{
    /// <summary>From one segment every coherence is 1, and from two it is little better.</summary>
    private const int FewestSegments = 3;

    private const int ShortestLength = 8;

    /// <summary>Segments of the band's period, or of half or a quarter of it, and so on, where too few of those fit.</summary>
    /// <exception cref="InputException">Too few of even the shortest fit.</exception>
    public static WelchSegments Choose(ReadOnlySpan<int> times, FrequencyBand band)
    {
        for (int length = band.Period; ; length = Math.Max(ShortestLength, length / 4 * 2))
        {
            int count = 0;
            for (int start = Next(times, 0, length); start >= 0; start = Next(times, start + (length / 2), length))
            {
                count++;
            }

            if (count >= FewestSegments)
            {
                return new WelchSegments(length, count);
            }

            if (length == ShortestLength)
            {
                FormattableString need = $"This measure needs {FewestSegments} segments of {length} consecutive time points";
                FormattableString found = $"the {times.Length} uncensored time points hold {count}";
                throw new InputException(
                    InputProblem.InsufficientData, $"{need}, and {found}. Leave the subject out, or choose another measure.");
            }
        }
    }

    /// <summary>Writes, for each segment and frequency, the regions' real parts and then their imaginary parts.</summary>
    public void Transform(in PresentSeries series, ReadOnlySpan<int> times, FrequencyBand band, Span<double> destination)
    {
        // A band is a few frequencies, so one product with their waves is less work than an FFT of each region.
        int waves = 2 * band.Count;
        int regions = series.Regions;
        using var basis = new AlignedScratch(waves * Length);
        FillWaves(band, basis.Span);
        for (int start = Next(times, 0, Length); start >= 0; start = Next(times, start + (Length / 2), Length))
        {
            ReadOnlySpan<double> segment = series.Values.Slice(start * regions, Length * regions);
            TiledProduct.Multiply(basis.Span, false, segment, false, waves, regions, Length, destination);
            destination = destination[(waves * regions)..];
        }
    }

    /// <summary>The first start, at or after <paramref name="start"/>, of a segment with no gap; or -1.</summary>
    private static int Next(ReadOnlySpan<int> times, int start, int length)
    {
        for (; start + length <= times.Length; start++)
        {
            if (times[start + length - 1] - times[start] == length - 1)
            {
                return start;
            }
        }

        return -1;
    }

    private void FillWaves(FrequencyBand band, Span<double> basis)
    {
        for (int wave = 0; wave < 2 * band.Count; wave++)
        {
            Span<double> row = basis.Slice(wave * Length, Length);
            double sum = 0;
            for (int time = 0; time < Length; time++)
            {
                double halfTurns = 2.0 * (band.First + (wave / 2)) * time / band.Period;
                double window = (1 - double.CosPi(2.0 * time / Length)) / 2;
                row[time] = window * (wave % 2 == 0 ? double.CosPi(halfTurns) : -double.SinPi(halfTurns));
                sum += row[time];
            }

            // Centring the wave has the effect of centring each segment.
            foreach (ref double value in row)
            {
                value -= sum / Length;
            }
        }
    }
}
