using static SymTensorFast.Tests.TestSeries;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class CovarianceTests
{
    [Theory] // numpy.cov
    [InlineData(40, 4, new[] { 0.714176176758, 0.494396098678, 1.450108966805, 0.589423729797, 0.947051857623, 1.640196133329 })]
    [InlineData(
        6, 9, new[] { 0.378626211638, -0.264027418476, 0.300872210889, -0.012718567162, -0.003958602206, 0.656159224498 })]
    public void Covariance_matches_NumPy(int length, int regions, double[] expected) =>
        Close.Equal(expected, Packed(Chirps(length, regions), regions, Options(Measure.Covariance))[..6], 1e-11);

    [Theory] // sklearn.covariance.ledoit_wolf
    [InlineData(40, 4, new[] { 0.776931952446, 0.439390236583, 1.43098582462, 0.523845217986, 0.841684108937, 1.599924142082 })]
    [InlineData(6, 9, new[] { 0.884372390316, -0.129521977449, 0.846229185381, -0.006239253403, -0.001941942199, 1.02051970729 })]
    public void Tangent_starts_from_the_covariance_of_scikit_learn(int length, int regions, double[] expected) =>
        Close.Equal(expected, Packed(Chirps(length, regions), regions, Options(Measure.Tangent))[..6], 1e-11);

    [Theory] // numpy.linalg.inv of that covariance
    [InlineData(40, 4, new[] { 0.212808990404, 0.29122495231, 0.370794547737 })]
    [InlineData(6, 9, new[] { -0.049728845706, 0.005963291549, -0.049397575155 })]
    public void Partial_correlation_matches_scikit_learn(int length, int regions, double[] expected) =>
        Close.Equal(expected, FirstEdges(Chirps(length, regions), regions, Options(Measure.PartialCorrelation)), 1e-11);

    [Fact]
    public void The_ends_of_a_chain_have_no_partial_correlation()
    {
        // The precision of running sums of unit noise is [2 -1 0; -1 2 -1; 0 -1 1].
        double[] noise = Noise(50_000, 3, seed: 1);
        double[] chain = Table(50_000, 3, (time, region) => noise[(3 * time)..((3 * time) + region + 1)].Sum());
        Close.Equal([0.5, 0, Math.Sqrt(0.5)], FirstEdges(chain, 3, Options(Measure.PartialCorrelation)), 0.015);
    }

    [Fact]
    public void A_covariance_that_overflows_is_refused()
    {
        double[] huge = Table(9, 2, (time, region) => 1e200 * Chirp(time, region));
        Assert.Contains("overflows", Assert.Throws<InputException>(() => Packed(huge, 2, Options(Measure.Covariance))).Message);
    }
}
