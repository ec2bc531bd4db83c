using CsCheck;
using SymTensorFast.Data;
using SymTensorFast.Measures;
using static SymTensorFast.Tests.TestSeries;

namespace SymTensorFast.Tests;

public class EveryMeasureTests
{
    public static TheoryData<Measure> Measures => [.. Enum.GetValues<Measure>()];

    [Theory]
    [MemberData(nameof(Measures))]
    public void Flat_regions_are_missing_and_the_rest_are_as_without_them(Measure measure)
    {
        int[] source = [-1, 0, 1, -1, 2, 3, -1];
        double[] without = Packed(Chirps(90, 4), 4, Options(measure)), matrix = new double[49];
        double[] series = Table(90, 7, (time, region) => source[region] < 0 ? region : Chirp(time, source[region]));
        Connectivity.Compute(series, 7, matrix, Options(measure));
        double Expected(int i, int j) => source[i] >= 0 && source[j] >= 0 ? without[Triangle.Index(source[i], source[j])]
            : i == j && IsBounded(measure) ? 1
            : double.NaN;
        Assert.Equal(Table(7, 7, Expected), matrix);
    }

    [Theory]
    [MemberData(nameof(Measures))]
    public void A_subject_with_one_region_or_none_has_no_edges(Measure measure)
    {
        foreach (Func<int, int, double> entry in new Func<int, int, double>[]
            { (_, _) => double.NaN, (_, _) => 3, (time, region) => region == 1 ? Chirp(time, 0) : 0 })
        {
            Assert.Equal([double.NaN, double.NaN, double.NaN], FirstEdges(Table(90, 3, entry), 3, Options(measure)));
        }
    }

    [Theory]
    [MemberData(nameof(Measures))]
    public void Short_duplicated_and_low_rank_series_stay_finite(Measure measure) =>
        Gen.Select(Gen.Int[16, 70], Gen.Int[2, 50], Gen.Int[1, 4], Gen.Bool).Sample(
            (length, regions, rank, alternating) =>
            {
                double[] noise = Noise(length, rank, seed: length);
                double[] series = Table(
                    length, regions, (time, region) => alternating ? time % 2 : noise[(time * rank) + (region % rank)]);
                double limit = IsBounded(measure) ? 1 : 100;
                Assert.All(
                    Packed(series, regions, Options(measure) with { HighFrequency = 0.25 }),
                    value => Assert.True(Math.Abs(value) <= limit));
            },
            seed: "0000000000b2", iter: 40, threads: 1);

    [Theory]
    [MemberData(nameof(Measures))]
    public void Units_and_levels_do_not_matter(Measure measure)
    {
        const double Unit = 1e-90;
        double[] moved = Packed(Table(90, 5, (time, region) => Unit * (100 + Chirp(time, region))), 5, Options(measure));
        double factor = IsBounded(measure) ? 1 : Unit * Unit;
        Close.Equal(Packed(Chirps(90, 5), 5, Options(measure)), [.. moved.Select(value => value / factor)], 1e-10);
    }

    [Theory]
    [MemberData(nameof(Measures))]
    public void Fisher_z_applies_to_bounded_measures_alone(Measure measure)
    {
        double[] Transformed() => Packed(Chirps(90, 2), 2, Options(measure) with { FisherZ = true });
        if (IsBounded(measure))
        {
            double r = Packed(Chirps(90, 2), 2, Options(measure))[1];
            Close.Equal([0, Math.Log((1 + r) / (1 - r)) / 2, 0], Transformed(), 1e-14);
        }
        else
        {
            Assert.Contains("--fisher-z", Assert.Throws<InputException>(Transformed).Message);
        }
    }

    [Fact]
    public void Fisher_z_of_ready_matrices_keeps_gaps_and_stays_finite()
    {
        double[] packed = [double.PositiveInfinity, -1, 7, double.NaN, 1.0000001, 1];
        FisherTransform.Apply(packed, 3);
        Close.Equal([0, -8.4056, 0, double.NaN, 8.4056, 0], packed, 1e-4);
    }

    [Fact]
    public void Fisher_z_refuses_what_is_no_correlation() => Assert.Contains(
        "Entry (2, 1), counting from 0, is -1.3, outside [-1, 1]",
        Assert.Throws<InputException>(() => FisherTransform.Apply([1, 0.5, 1, 0.2, -1.3, 1], 3)).Message);

    [Fact]
    public void An_unknown_measure_is_refused() =>
        Assert.Contains("numbered 99",
            Assert.Throws<InputException>(() => Packed(Chirps(9, 2), 2, Options((Measure)99))).Message);

    private static bool IsBounded(Measure measure) => measure is not (Measure.Covariance or Measure.Tangent);
}
