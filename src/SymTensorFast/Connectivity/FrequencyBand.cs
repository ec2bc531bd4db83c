namespace SymTensorFast.Measures;

/// <summary>
/// The frequencies k / (<paramref name="Period"/> x the repetition time), for <paramref name="Count"/> values of k from
/// <paramref name="First"/>. They depend on the options alone, so every subject has the same ones.
/// </summary>
internal readonly record struct FrequencyBand(int Period, int First, int Count)
{
    /// <summary>Long enough for six frequencies in the resting-state band, and short enough for a five-minute scan.</summary>
    private const double PeriodSeconds = 64;

    private const int ShortestPeriod = 16;
    private const int LongestPeriod = 256;

    /// <summary>A frequency on the band's edge belongs to it, however the product rounds.</summary>
    private const double Rounding = 1e-9;

    /// <exception cref="InputException">The repetition time is absent or not positive, or the band is empty.</exception>
    public static FrequencyBand Of(ConnectivityOptions options)
    {
        double low = options.LowFrequency;
        double high = options.HighFrequency;
        if (options.RepetitionTime is not { } step)
        {
            throw Refusal($"Coherence and mutual information need the repetition time. Give it in seconds, with --tr.");
        }

        if (!(step > 0 && double.IsFinite(step)))
        {
            throw Refusal($"The repetition time is {step}. Give the seconds between time points, with --tr.");
        }

        if (!(low >= 0 && low <= high && double.IsFinite(high)))
        {
            throw Refusal($"The band is {low} to {high} Hz. Give two frequencies of 0 or more, the lower first, with --band.");
        }

        int period = 2 * (int)Math.Clamp(Math.Round(PeriodSeconds / step / 2), ShortestPeriod / 2, LongestPeriod / 2);
        double seconds = period * step;
        double first = Math.Max(1, Math.Ceiling((low * seconds) - Rounding));
        double last = Math.Min(period / 2, Math.Floor((high * seconds) + Rounding));
        if (first <= last)
        {
            return new FrequencyBand(period, (int)first, (int)(last - first) + 1);
        }

        FormattableString grid = $"at {step} s a time point they are the multiples of {1 / seconds:G4} up to {0.5 / step:G4} Hz";
        throw Refusal(
            $"The band {low} to {high} Hz holds no frequency: {grid}. Change --band, or check that --tr is in seconds.");
    }

    private static InputException Refusal(InvariantText message) => new(InputProblem.InvalidOption, message);
}
