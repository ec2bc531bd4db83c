using static SymTensorFast.Tests.TestSeries;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class SpectralTests
{
    // scipy.signal.coherence with nperseg and nfft of 32 and 32, 88 and 88, and (too short for more) 16 and 32.
    [Theory]
    [InlineData(200, 2, 0.01, 0.1, Measure.Coherence, new[] { 0.093900416632, 0.152572196923, 0.342421908979 })]
    [InlineData(200, 2, 0.01, 0.1, Measure.MutualInformation, new[] { 0.312977967255, 0.394737036105, 0.610694689186 })]
    [InlineData(300, 0.72, 0, 0.08, Measure.Coherence, new[] { 0.405142876143, 0.396302761735, 0.475748515617 })]
    [InlineData(300, 0.72, 0, 0.08, Measure.MutualInformation, new[] { 0.69432549579, 0.651365571559, 0.735781605531 })]
    [InlineData(50, 2, 0.0625, 0.3, Measure.Coherence, new[] { 0.228123274141, 0.413415375619, 0.47436872253 })]
    public void Coherence_matches_SciPy(int length, double step, double low, double high, Measure measure, double[] expected)
    {
        var options = Options(measure) with { RepetitionTime = step, LowFrequency = low, HighFrequency = high };
        Close.Equal(expected, FirstEdges(Chirps(length, 4), 4, options), 1e-10);
    }

    // scipy.signal.spectrogram's coefficients, shrunk by the definition and inverted as complex matrices by NumPy.
    [Theory]
    [InlineData(400, 4, Measure.PartialCoherence, new[] { 0.036170358575, 0.025389577345, 0.077193367842 })]
    [InlineData(400, 4, Measure.PartialMutualInformation, new[] { 0.190605772007, 0.16011660926, 0.279651118445 })]
    [InlineData(100, 9, Measure.PartialCoherence, new[] { 0.016977751007, 0.036289815777, 0.02179143014 })]
    [InlineData(100, 9, Measure.PartialMutualInformation, new[] { 0.131058746581, 0.191024533742, 0.14803078228 })]
    public void Partial_coherence_matches_a_complex_inverse(int length, int regions, Measure measure, double[] expected) =>
        Close.Equal(expected, FirstEdges(Chirps(length, regions), regions, Options(measure)), 1e-10);

    [Theory]
    [InlineData(Measure.Coherence, 1 / 2.0, 1 / 3.0, 2 / 3.0)]
    [InlineData(Measure.MutualInformation, 0.7071, 0.5774, 0.8165)]
    [InlineData(Measure.PartialCoherence, 1 / 4.0, 0, 1 / 2.0)]
    [InlineData(Measure.PartialMutualInformation, 0.5, 0, 0.7071)]
    public void A_delayed_chain_has_its_closed_form(Measure measure, double first, double ends, double second)
    {
        // Each region is the one before it, a step late, plus unit noise. A delay changes no coherence.
        const int Length = 100_000;
        double[] chain = Noise(Length, 3, seed: 2);
        for (int entry = 3; entry < chain.Length; entry++)
        {
            chain[entry] += entry % 3 > 0 ? chain[entry - 4] : 0;
        }

        // From 6,000 segments, the information between independent regions comes out near 1 / sqrt(6,000), not 0.
        Close.Equal([first, ends, second], FirstEdges(chain, 3, Options(measure)), 0.03);
    }

    [Fact]
    public void No_segment_spans_a_censored_point()
    {
        // Stretches of 80 and 48 points hold 4 and 2 segments wherever they lie; the 20 between them hold none.
        double[] Censored(Func<int, int> source, int length) =>
            Table(length, 3, (time, region) => source(time) < 0 ? double.NaN : Chirp(source(time), region));
        double[] apart = Censored(time => time is 80 or 101 ? -1 : time, 150);
        double[] swapped = Censored(time => time < 48 ? time + 102 : time - 49, 129);
        Close.Equal(Packed(apart, 3, Options(Measure.Coherence)), Packed(swapped, 3, Options(Measure.Coherence)), 1e-12);
    }

    [Fact]
    public void A_series_in_fragments_is_refused()
    {
        double[] series = Table(200, 3, (time, region) => time % 7 == 0 ? double.NaN : Chirp(time, region));
        InputException error = Assert.Throws<InputException>(() => Packed(series, 3, Options(Measure.Coherence)));
        Assert.Equal(InputProblem.InsufficientData, error.Problem);
        Assert.Contains("3 segments of 8 consecutive time points, and the 171 uncensored time points hold 0", error.Message);
    }

    [Fact]
    public void A_region_that_varies_only_outside_the_segments_is_missing()
    {
        double[] series = Table(70, 3, (time, region) => region == 0 && time < 64 ? 5 : Chirp(time, region));
        Assert.Equal([true, true, false], FirstEdges(series, 3, Options(Measure.Coherence)).Select(double.IsNaN));
    }

    [Theory]
    [InlineData(null, 0.01, 0.1, "need the repetition time")]
    [InlineData(0.0, 0.01, 0.1, "repetition time is 0")]
    [InlineData(double.NaN, 0.01, 0.1, "repetition time is NaN")]
    [InlineData(2.0, 0.1, 0.01, "the lower first")]
    [InlineData(2.0, -0.1, 0.1, "0 or more")]
    [InlineData(2.0, 0.02, 0.03, "holds no frequency: at 2 s a time point they are the multiples of 0.0156")]
    [InlineData(2.0, 0.3, 0.4, "up to 0.25 Hz")]
    [InlineData(2000.0, 0.01, 0.1, "check that --tr is in seconds")]
    public void Impossible_settings_are_refused(double? step, double low, double high, string message)
    {
        var options = Options(Measure.Coherence) with { RepetitionTime = step, LowFrequency = low, HighFrequency = high };
        InputException error = Assert.Throws<InputException>(() => Packed(Chirps(100, 3), 3, options));
        Assert.Equal(InputProblem.InvalidOption, error.Problem);
        Assert.Contains(message, error.Message);
    }
}
