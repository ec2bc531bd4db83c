using CsCheck;
using static SymTensorFast.Tests.TestSeries;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class CorrelationTests
{
    private const double NaN = double.NaN;

    [Fact]
    public void Matches_NumPy_in_both_layouts()
    {
        // numpy.corrcoef
        const double R10 = 0.08308099413075097, R20 = 0.03100671665220777, R21 = -0.21172445685337046;
        const double R30 = -0.06894084888159743, R31 = -0.20171655035335426, R32 = 0.4375836477855725;
        double[] packed = new double[10];
        Connectivity.ComputePacked(Series(12, 4), 4, packed);
        Close.Equal([1, R10, 1, R20, R21, 1, R30, R31, R32, 1], packed, 1e-14);
        Close.Equal([1, R10, R20, R30, R10, 1, R21, R31, R20, R21, 1, R32, R30, R31, R32, 1], Correlate(Series(12, 4), 4), 1e-14);
    }

    [Fact]
    public void Sinusoids_correlate_as_the_cosine_of_their_lag_at_any_size() =>
        Gen.Select(Gen.Int[3, 600], Gen.Int[1, 40]).Sample(
            (length, regions) => Close.Equal(
                Table(regions, regions, (i, j) => Math.Cos(i - j)),
                Correlate(
                    Table(length, regions, (time, i) => i + ((1 + i) * Math.Sin((Math.Tau * time / length) + i))), regions),
                1e-13),
            seed: "0000000000a1", iter: 100, threads: 1);

    [Fact]
    public void Copies_of_a_region_stay_within_bounds_and_the_diagonal_is_exact()
    {
        double[] matrix = Correlate(Table(50, 30, (time, region) => Math.Sin(time) * (region - 14.3)), 30);
        Assert.All(matrix, value => Assert.InRange(Math.Abs(value), 1 - 1e-14, 1));
        Assert.All(Enumerable.Range(0, 30), region => Assert.Equal(1, matrix[region * 31]));
    }

    [Theory]
    [InlineData(1e-310, 0)]
    [InlineData(1e-200, 0)]
    [InlineData(5e307, 0)]
    [InlineData(1, 1e14)]
    public void Neither_scale_nor_level_matters(double scale, double level)
    {
        double[] first = [-3, -1, 1, 3], second = [1, 3, 2, 4];
        double[] series = Table(4, 2, (time, region) => region == 0 ? level + (scale * first[time]) : second[time]);
        Close.Equal([1, 0.8, 0.8, 1], Correlate(series, 2), 1e-13);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.1, 0.1)]
    [InlineData(1e4, 1e4)]
    [InlineData(-1e-300, -1e-300)]
    [InlineData(0.3, 0.1 + 0.2)]
    [InlineData(7, NaN)]
    [InlineData(NaN, NaN)]
    public void A_flat_or_empty_region_has_missing_edges_and_costs_the_others_nothing(double even, double odd)
    {
        const int Regions = 11;
        double[] whole = Correlate(Series(37, Regions), Regions);
        for (int flat = 0; flat < Regions; flat++)
        {
            double[] series = Table(
                37, Regions, (time, region) => region != flat ? Signal(time, region) : time % 2 == 0 ? even : odd);
            Assert.Equal(
                Table(Regions, Regions, (i, j) => i != j && (i == flat || j == flat) ? NaN : whole[(i * Regions) + j]),
                Correlate(series, Regions));
        }
    }

    [Fact]
    public void A_gap_in_any_region_censors_the_time_point_for_all()
    {
        const int Regions = 11;
        int[] kept = [.. Enumerable.Range(0, 20).Except([0, 7, 19])];
        double[] expected = Correlate(Table(kept.Length, Regions, (row, region) => Signal(kept[row], region)), Regions);
        for (int gap = 0; gap < Regions; gap++)
        {
            double[] series = Table(
                20, Regions, (time, region) => time == 7 || (region == gap && time is 0 or 19) ? NaN : Signal(time, region));
            Assert.Equal(expected, Correlate(series, Regions));
        }
    }

    [Fact]
    public void A_region_that_varies_only_where_censored_is_flat() =>
        Assert.Equal([1, NaN, NaN, 1], Correlate([1, 5, 2, 5, NaN, 9, 4, 5], 2));

    [Fact]
    public void A_subject_without_values_has_no_edges() =>
        Assert.Equal([1, NaN, NaN, 1], Correlate(Table(5, 2, (_, _) => NaN), 2));

    [Theory]
    [InlineData(double.PositiveInfinity, 2)]
    [InlineData(double.NegativeInfinity, 10)]
    public void Infinity_is_refused_by_place(double value, int region)
    {
        double[] series = Series(9, 11);
        series[(4 * 11) + region] = value;
        InputException error = Assert.Throws<InputException>(() => Correlate(series, 11));
        Assert.Equal(InputProblem.NonFinite, error.Problem);
        Assert.Contains($"time point 4 of region {region},", error.Message);
    }

    [Theory]
    [InlineData(new double[0], 2, InputProblem.InsufficientData, "has 0 time points")]
    [InlineData(new double[] { 1, 2, 3, 5 }, 2, InputProblem.InsufficientData, "has 2 time points")]
    [InlineData(new[] { 1, 2, NaN, NaN, NaN, NaN }, 2, InputProblem.InsufficientData, "Only 1 of the 3")]
    [InlineData(new[] { 1, 2, 3, NaN, 4, NaN, 5, 6 }, 2, InputProblem.InsufficientData, "Region 1 (counting from 0) is NaN at 2")]
    [InlineData(new double[] { 1, 2, 3, 4, 5, 6, 7 }, 2, InputProblem.SizeMismatch, "7 values")]
    [InlineData(new double[] { 1, 2, 3 }, 0, InputProblem.SizeMismatch, "regions, not 0")]
    public void Unusable_series_are_refused(double[] series, int regions, InputProblem problem, string message)
    {
        InputException error = Assert.Throws<InputException>(() => Correlate(series, regions));
        Assert.Equal(problem, error.Problem);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_destination_of_the_wrong_size_is_refused() => Assert.Equal(
        InputProblem.SizeMismatch,
        Assert.Throws<InputException>(() => Connectivity.Compute(Series(5, 3), 3, new double[6])).Problem);

    [Fact]
    public void Nothing_is_allocated_after_warm_up()
    {
        double[] series = Series(60, 20), matrix = new double[400];
        series[33] = NaN;
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Connectivity.Compute(series, 20, matrix);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The least of a few, since other tests use the shared pool too, and a collection may empty it.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Allocated()));
    }

    private static double Signal(int time, int region) =>
        Math.Sin((time * time * (region + 1) / 7.0) + region) + (time * region / 10.0);

    private static double[] Series(int length, int regions) => Table(length, regions, Signal);

    private static double[] Correlate(double[] series, int regions)
    {
        double[] matrix = new double[regions * regions];
        Connectivity.Compute(series, regions, matrix);
        return matrix;
    }
}
