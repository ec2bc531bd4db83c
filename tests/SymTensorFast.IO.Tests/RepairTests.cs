namespace SymTensorFast.IO.Tests;

public sealed class RepairTests : FileTest
{
    private static readonly double[] Series = [1, 1, 3, 2, 3, 2, 3, 2, 1, 2, 2, 2];
    private static readonly double[] Correlations = Edges(0.5, -1, -0.5);

    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    [InlineData(1e-8)]
    public void Rounding_is_averaged_and_true_asymmetry_is_refused_in_any_unit(double unit)
    {
        string Matrix(double lower) =>
            Csv([.. new[] { 1, 0.5, 0.2, lower, 1, 0.1, 0.2, 0.1, 1 }.Select(value => value * unit)], 3);
        Write("data/sub-1.csv", Matrix(0.5001));
        Write("data/sub-2.csv", Matrix(0.5));
        Assert.Equal(0.50005, Read(At("data")).Matrices[0][1] / unit, 1e-12);

        Write("data/sub-2.csv", Matrix(0.7));
        Refused(() => Read(At("data")), "sub-2.csv", "row 1, column 2", "--symmetrize");
        Assert.Equal(0.6, Read(At("data"), new() { Symmetrize = true }).Matrices[1][1] / unit, 1e-12);
    }

    [Theory]
    [InlineData("Inf")]
    [InlineData("NaN")]
    public void A_diagonal_that_is_not_finite_is_ignored_for_everyone(string diagonal)
    {
        WriteSubjects("sub-1.csv", "sub-2.csv");
        Write("data/sub-3.csv", $"{diagonal},2,3\n2,{diagonal},4\n3,4,{diagonal}\n");
        (double[][] matrices, ReadReport report) = Read(At("data"));
        Assert.Equal([0, 2, 3, 2, 0, 4, 3, 4, 0], matrices[2]);
        Assert.Equal(0, matrices[0][0]);
        Warned(report, "diagonal", "sub-3.csv");
        Refused(() => Read(At("data"), new() { Connectivity = new() { FisherZ = true } }), "sub-2.csv");
    }

    [Fact]
    public void Missing_regions_and_empty_subjects_are_counted_and_named()
    {
        Write("data/sub-1.csv", "A,B,C\n1,0.5,n/a\n0.5,1,n/a\nn/a,n/a,n/a\n");
        Write("data/sub-2.csv", "C,B,A\n" + Csv(Edges(0.1, 0.2, 0.3), 3));
        Write("data/sub-3.csv", "B,A\n1,0.7\n0.7,1\n");
        Write("data/sub-4.csv", "A,B,C\n" + Csv(new double[9], 3));
        Write("data/sub-5.csv", "A,B,C\n" + Csv([.. Enumerable.Repeat(NaN, 9)], 3));
        (double[][] matrices, ReadReport report) = Read(At("data"));

        Assert.Equal([[1, 0.5, NaN], [1, 0.3, 0.2], [1, 0.7, NaN], [0, 0, 0]], matrices.Select(matrix => matrix[..3]));
        Warned(report, "training mean", "C (2)");
        Warned(report, "zero", "sub-4.csv");
        Assert.Equal("sub-5.csv", Assert.Single(report.Dropped).Id);
    }

    [Fact]
    public void Sizes_that_differ_without_names_are_refused_by_file()
    {
        WriteSubjects("sub-1.csv", "sub-2.csv", "sub-4.csv");
        Write("data/sub-3.csv", "1,0.5\n0.5,1\n");
        Refused(() => Read(At("data")), "sub-3.csv has 2");
    }

    [Fact]
    public void Other_files_in_the_folder_are_passed_over()
    {
        WriteSubjects("sub-1/fc.csv", "sub-2/fc.csv", "sub-3/fc.csv");
        Array.ForEach(["README", "sub-1/fc.json", ".DS_Store", "sub-2/._fc.csv", "table.csv"],
            name => Write($"data/{name}", "id,age\nx,1\n"));
        Assert.Equal([1.0, 2, 3], Read(At("data")).Matrices.Select(matrix => matrix[1]));
        Assert.Equal([1.0, 3], Read(At("data/sub-[13]/*.csv")).Matrices.Select(matrix => matrix[1]));
    }

    [Fact]
    public void The_layout_of_a_series_is_told_by_names_lengths_or_a_list_and_else_asked_for()
    {
        double[] transposed = [.. Enumerable.Range(0, 12).Select(i => Series[(i % 4 * 3) + (i / 4)])];
        string rows = Write("rows/sub-1.txt", Csv(transposed, 4, " "));
        Refused(() => Read(rows, series: true), "--layout");
        Close(Correlations, Read(rows, new() { Layout = SeriesLayout.RegionByTime }, series: true).Matrices[0]);
        Close(Correlations, Read(rows, new() { RegionFile = Write("names.txt", "A\nB\nC\n") }, series: true).Matrices[0]);
        Close(Correlations, Read(Write("named.csv", "A,B,C\n" + Csv(Series, 3)), series: true).Matrices[0]);
        Close(Correlations, Read(Write("side.csv", "A,1,2,3,2\nB,1,3,2,2\nC,3,2,1,2\n"), series: true).Matrices[0]);

        Write("rows/sub-2.txt", Csv(RandomValues(21, 1), 7, " "));
        Close(Correlations, Read(At("rows"), series: true).Matrices[0]);
    }

    [Fact]
    public void Censored_points_are_left_out_and_a_flat_region_is_missing()
    {
        (double[][] matrices, ReadReport report) = Read(Write("a.csv", "A,B,C\nNaN,NaN,NaN\n" + Csv(Series, 3)), series: true);
        Close(Correlations, matrices[0]);
        Warned(report, "censored");
        Close([1, 0.5, NaN], Read(Write("b.csv", "A,B,C\n1,1,7\n2,3,7\n3,2,7\n"), series: true).Matrices[0][..3]);
    }
}
