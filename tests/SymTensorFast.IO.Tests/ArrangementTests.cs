using static SymTensorFast.IO.Tests.NumPyFiles;

namespace SymTensorFast.IO.Tests;

/// <summary>Values that are sound, but laid out so that they could be misread.</summary>
public sealed class ArrangementTests : FileTest
{
    private const int Regions = 8;
    private const int Times = 30;
    private const int Subjects = 12;

    [Theory]
    [InlineData("index\tname\n2\tA\n3\tB\n1\tC\n")]
    [InlineData("name,index\nA,1\nB,2\nC,0\n")]
    [InlineData("Background\nC\nA\nB\n")]
    [InlineData("0 Unknown 0 0 0 0\n1 C 9 9 9 0\n2 A 9 9 9 0\n3 B 9 9 9 0\n")]
    public void Regions_are_placed_by_index_without_the_background(string list)
    {
        ReadReport report = Read(WriteSubjects("1.csv"), new() { RegionFile = Write("atlas", list) }).Report;
        Assert.Equal(["C", "A", "B"], report.RegionNames);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_order_of_a_triangle_is_the_one_that_gives_correlation_matrices(bool lower)
    {
        double[][] matrices = Correlations();
        bool IsListed(int entry) => lower ? entry / Regions > entry % Regions : entry / Regions < entry % Regions;
        IEnumerable<double> rows = matrices.SelectMany(matrix => matrix.Where((_, entry) => IsListed(entry)));
        string path = Write("rows.npy", Npy(rows, $"{Subjects}, 28"));
        Refused(() => Read(path), "--triangle");

        double[][] read = Read(path, new() { RegionFile = Write("atlas", "A\nB\nC\nD\nE\nF\nG\nH\n") }).Matrices;
        Assert.Equal(rows, read.SelectMany(matrix => matrix.Where((_, entry) => IsListed(entry))));
    }

    [Fact]
    public void A_column_of_labels_or_volumes_is_not_data()
    {
        double[] series = Series(0);
        IEnumerable<double> byRegion = Enumerable.Range(0, Regions)
            .SelectMany(region => series.Where((_, i) => i % Regions == region).Prepend(10 + (region * region)));
        string netts = Write("a.netts", Csv([.. byRegion], Times + 1, "\t"));
        Close(Correlations()[0], Read(netts, new() { Layout = SeriesLayout.RegionByTime }, series: true).Matrices[0]);

        string header = "File\tSub-brick" + string.Concat(Enumerable.Range(1, Regions).Select(region => $"\tMean_{region}"));
        IEnumerable<string> lines = series.Chunk(Regions).Select((row, time) => $"rest.nii\t{time}\t{Csv(row, Regions, "\t")}");
        Close(Correlations()[0], Read(Write("a.1D", $"{header}\n{string.Concat(lines)}"), series: true).Matrices[0]);
    }

    [Fact]
    public void Fortran_order_says_nothing_about_the_axes_of_series()
    {
        double[][] series = [.. Enumerable.Range(0, Subjects).Select(Series)];
        IEnumerable<double> values =
            from region in Enumerable.Range(0, Regions)
            from time in Enumerable.Range(0, Times)
            from subject in series
            select subject[(time * Regions) + region];
        string path = Write("series.npy", Npy(values, $"{Subjects}, {Times}, {Regions}", fortran: true));
        Assert.Equal(Correlations(), Read(path, new() { Layout = SeriesLayout.TimeByRegion }, series: true).Matrices);
    }

    [Fact]
    public void A_further_axis_is_picked_as_the_message_says()
    {
        IEnumerable<double> values = Enumerable.Range(1, 5).SelectMany(subject => (double[])[.. Edges(subject), .. Clean]);
        string path = Write("bands.npy", Npy(values, "5, 2, 3, 3"));
        Refused(() => Read(path), "--variable '[:,0,:,:]'");
        Assert.Equal([1.0, 2, 3, 4, 5], Read(path, new() { Variable = "[:,0,:,:]" }).Matrices.Select(matrix => matrix[1]));
        Refused(() => Read(path, new() { Variable = "[:,2,:,:]" }), "from 0 to 1");
    }

    [Fact]
    public void A_diagonal_that_marks_the_batch_is_ignored()
    {
        double[] hollow = Array.ConvertAll(Clean, value => value == 1 ? 0 : value);
        (double[][] matrices, ReadReport report) = Read(Write("mixed.npy", Npy([.. Clean, .. hollow], "2, 3, 3")));
        Assert.Equal([hollow, hollow], matrices);
        Warned(report, "diagonal is 0 in 1 subject (2), but 1 in 1 subject (1)");
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(18.7)]
    public void Fishers_z_is_not_taken_twice(double diagonal)
    {
        string path = Write("z.npy", Npy(Clean.Select(value => value == 1 ? diagonal : value), "3, 3"));
        Refused(() => Read(path, new() { Connectivity = new() { FisherZ = true } }), "already", "--fisher-z");
    }

    /// <summary>Regions mix two signals, each in its own way, so that their correlations are strong.</summary>
    private static double[] Series(int subject)
    {
        double[] loadings = RandomValues(2 * Regions, seed: 99);
        double[] signals = RandomValues(2 * Times, subject);
        double Mixed(int time, int region) =>
            (signals[time] * loadings[region]) + (signals[Times + time] * loadings[Regions + region]);
        double[] noises = RandomValues(Times * Regions, 100 + subject);
        return [.. noises.Select((noise, i) => Mixed(i / Regions, i % Regions) + (noise / 9))];
    }

    private double[][] Correlations()
    {
        byte[] plain = Npy(Enumerable.Range(0, Subjects).SelectMany(Series), $"{Subjects}, {Times}, {Regions}");
        return Read(Write("plain.npy", plain), new() { Layout = SeriesLayout.TimeByRegion }, series: true).Matrices;
    }
}
