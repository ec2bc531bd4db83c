namespace SymTensorFast.IO.Tests;

/// <summary>Files as their own tools write them. Samples/writers/write.py says what each holds.</summary>
public sealed class WriterSampleTests : FileTest
{
    internal static readonly double[] Matrix = [0, 5, 0, -2, 5, 0, 3, 0, 0, 3, 0, 7, -2, 0, 7, 0];

    private const string Table = "id,y\nsub-01,1\nsub-02,2\nsub-03,3\nsub-04,4\nsub-05,5\n";

    internal static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Samples", "writers", name);

    [Theory]
    [InlineData("csr.npz")]
    [InlineData("csc.npz")]
    [InlineData("coo.npz")]
    [InlineData("dia.npz")]
    [InlineData("bsr.npz")]
    [InlineData("market.mtx")]
    [InlineData("v4-sparse.mat")]
    [InlineData("v4-int16.mat")]
    [InlineData("networkx.txt")]
    public void A_matrix_is_the_same_from_every_writer(string file) =>
        Assert.Equal(Matrix, Assert.Single(Read(Sample($"matrix-{file}")).Matrices));

    [Theory]
    [InlineData("v4.mat")]
    [InlineData("stacked.csv")]
    [InlineData("columns.parquet")]
    public void A_matrix_keeps_its_region_names(string file)
    {
        (double[][] matrices, ReadReport report) = Read(Sample($"matrix-{file}"));
        Assert.Equal(Matrix, Assert.Single(matrices));
        Assert.Equal(["A", "B", "C", "D"], report.RegionNames);
    }

    [Theory]
    [InlineData("named.npz")]
    [InlineData("unnamed.npz")]
    [InlineData("cell.mat")]
    [InlineData("big-endian.h5")]
    [InlineData("lzf.h5")]
    [InlineData("groups.h5")]
    public void A_stack_is_joined_by_the_ids_inside_it(string file)
    {
        using Cohort cohort = Load(Sample($"stack-{file}"), Table, new() { Response = "y" });
        Assert.Equal([1.0, 2, 3, 4, 5], cohort.Dataset.Response.Order());
        Assert.Equal(
            cohort.Dataset.Response.Select(first => Array.ConvertAll(Matrix, value => value == 5 ? first : value)),
            Dense(cohort.Dataset.Matrices));
        Assert.Empty(cohort.Report.Warnings);
    }

    [Fact]
    public void Text_beside_a_stack_counts_as_ids_only_if_the_table_has_them()
    {
        const string Others = "id,y\nP,10\nQ,20\nR,30\nS,40\n1,50\n";
        using Cohort cohort = Load(Sample("stack-unnamed.npz"), Others, new() { Response = "y", Id = "id" });
        Assert.Equal([10.0, 20, 30, 40, 50], cohort.Dataset.Response);
        Warned(cohort.Report, "by order");
    }

    [Fact]
    public void Series_are_found_among_what_else_a_file_holds()
    {
        double[] correlations = [1, 0.8, -1, 0.8, 1, -0.8, -1, -0.8, 1];
        (double[][] conn, ReadReport report) = Read(Sample("series-conn.mat"), series: true);
        Close(correlations, Assert.Single(conn));
        Assert.Equal(["A", "B", "C"], report.RegionNames);
        Warned(report, "'White Matter'");

        double[][] groups = Read(Sample("stack-groups.h5"), new() { Layout = SeriesLayout.TimeByRegion }, series: true).Matrices;
        Assert.Equal(5, groups.Length);
        Assert.All(groups, matrix => Close(correlations, matrix));
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("zstd")]
    [InlineData("plain")]
    public void A_Parquet_table_gives_its_numbers_text_and_gaps(string packing)
    {
        using var source = MatrixSource.OpenMatrices(WriteSubjects("sub-01.csv", "sub-02.csv", "sub-03.csv", "sub-04.csv"));
        string table = Sample($"table-{packing}.parquet");
        using var cohort = Cohort.Load(source, table, new() { Response = "y", Covariates = ["site"] }, cancellation: Token);
        Assert.Equal([1.5, -2, 0.5], cohort.Dataset.Response);
        Assert.Equal([0.0, 1, 1], cohort.Dataset.Covariates);
        Assert.Equal("sub-04", Assert.Single(cohort.Report.Dropped).Id);
        Refused(() => Cohort.Load(source, table, new() { Response = "visits" }, cancellation: Token), "'visits'", "lists");
    }

    [Fact]
    public void A_filter_that_is_not_read_is_not_called_damage() => Refused(() => Read(Sample("szip.h5")), "szip", "gzip");

    [Theory]
    [InlineData("<stata_dta><header>", "Stata", "CSV")]
    [InlineData("$FL2@(#) IBM SPSS", "SPSS", "CSV")]
    [InlineData("RDX3\nX\n", ".RData", "write.csv")]
    [InlineData("X\n\0\0\0\u0003", ".rds", "write.csv")]
    [InlineData("\u0080\u0004\u0095", "pickle", "numpy.save")]
    [InlineData("<?xml version=\"1.0\"?><GIFTI>", "GIFTI", "parcels")]
    [InlineData("%%MatrixMarket matrix array real general\n2 2\n", "Matrix Market", "CSV")]
    public void A_format_that_is_not_read_is_named_with_a_way_out(string start, string format, string remedy)
    {
        byte[] content = System.Text.Encoding.Latin1.GetBytes(start.PadRight(200));
        Refused(() => Read(Write("plain", content)), format, remedy);
        Refused(() => Read(Write("packed", NumPyFiles.Gzip(content))), format, remedy);
    }

    [Fact]
    public void A_binary_workbook_is_named() =>
        Refused(() => Read(Write("book", NumPyFiles.Zip(("xl/workbook.bin", [1])))), ".xlsb", ".xlsx");
}
