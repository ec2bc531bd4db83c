using System.Text;

namespace SymTensorFast.IO.Tests;

public sealed class TableTests : FileTest
{
    private const string Plain = "id,y,site\n3,0.5,b\n1,1.5,a\n2,-2,b\n";

    private static readonly CohortOptions Y = new() { Response = "y" };

    public static TheoryData<byte[]> Forms =>
    [
        Encoding.UTF8.GetBytes(Plain),
        Encoding.UTF8.GetBytes("\uFEFFExported today\r\n\r\n ID ; Y ;Site\r\n3;0,5;B \r\n1;1,5;a\r\n2;-2;b\r\n;;\r\n"),
        Encoding.UTF8.GetBytes("y\tparticipant_id\tsite\n0.5\tsub-03\tb\n1.5\tsub-01\ta\n-2\tsub-02\tb\n"),
        Encoding.UTF8.GetBytes(
            "\"id\",\"y\",\"site\",\"note\"\n3.0,0.5,\"b\",\"two,\nlines\"\n1.0,1.5,\"a\",\"\"\n2.0,-2,\"b\",\"\"\"\"\n"),
        (byte[])[0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Plain.Replace(',', '\t'))],
        NumPyFiles.Gzip(Encoding.UTF8.GetBytes(Plain)),
        OtherFiles.Xlsx(Plain),
    ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_table_is_the_same_in_every_form(byte[] table)
    {
        using var source = MatrixSource.OpenMatrices(WriteSubjects("sub-01.csv", "sub-02.csv", "sub-03.csv"));
        using var cohort = Cohort.Load(source, Write("table", table), Y with { Covariates = ["site"] }, cancellation: Token);
        Assert.Equal([1.5, -2, 0.5], cohort.Dataset.Response);
        Assert.Equal([0.0, 1, 1], cohort.Dataset.Covariates);
    }

    [Fact]
    public void Vectors_of_a_binary_file_are_matched_to_a_stack_by_order()
    {
        byte[] stack = NumPyFiles.Npy([.. Edges(1), .. Edges(2), .. Edges(3), .. Edges(4)], "4, 3, 3");
        string both = Write("all.npz", NumPyFiles.Zip(("fc.npy", stack), ("y.npy", NumPyFiles.Npy([5, NaN, 7, 9], "4,"))));
        using var source = MatrixSource.OpenMatrices(both);
        using var cohort = Cohort.Load(source, both, Y, cancellation: Token);
        Assert.Equal([5.0, 7, 9], cohort.Dataset.Response);
        Assert.Equal([1.0, 3, 4], Dense(cohort.Dataset.Matrices).Select(matrix => matrix[1]));
        Refused(() => Load(both, Plain, Y), "3 rows", "4 subjects");
    }

    [Theory]
    [InlineData("Pitt_0050003_rois_ho.1D Leuven_2_0050737_rois_ho.1D Leuven_1_0000002_rois_ho.1D", "50003 50737 2")]
    [InlineData("sub-044/timeseries.csv sub-1/timeseries.csv sub-10/timeseries.csv", "44 sub-1 SUB-010")]
    [InlineData("a/S1.csv b/S2.csv c/S12.csv", "s1 s02 S12")]
    public void An_id_matches_whole_tokens_of_a_path(string files, string ids)
    {
        string rows = string.Concat(ids.Split(' ').Select((id, i) => $"{id},{i + 1}\n").Reverse());
        using Cohort cohort =
            Load(WriteSubjects([.. files.Split(' '), "extra-777.csv"]), $"id,y\n{rows}888,0\n", Y with { Id = "id" });
        Assert.Equal(cohort.Dataset.Response, Dense(cohort.Dataset.Matrices).Select(matrix => matrix[1]));
        Assert.Equal((3, 1, 1), (cohort.Dataset.Subjects, cohort.Report.RowsWithoutFile, cohort.Report.FilesWithoutRow));
    }

    [Fact]
    public void Two_files_for_an_id_or_two_rows_for_a_file_are_refused()
    {
        string data = WriteSubjects("sub-1_run-a.csv", "sub-1_run-b.csv", "sub-2_run-a.csv", "sub-3_run-a.csv");
        Refused(() => Load(data, Plain, Y), "sub-1_run-a.csv", "sub-1_run-b.csv", "glob");
        Refused(() => Load(data + "/*run-a*", Plain + "02,7,a\n", Y), "sub-2_run-a.csv", "line 4", "line 5");
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("n/a")]
    [InlineData("NaN")]
    [InlineData(".")]
    [InlineData("-999")]
    [InlineData("-9999.0")]
    [InlineData("unknown")]
    public void A_missing_cell_drops_its_subject_and_lists_it(string cell)
    {
        using Cohort cohort =
            Load(WriteSubjects("1.csv", "2.csv", "3.csv", "4.csv"), $"{Plain}4,{cell},a\n", Y with { Missing = ["Unknown"] });
        Assert.Equal(3, cohort.Dataset.Subjects);
        Assert.Equal("4", Assert.Single(cohort.Report.Dropped).Id);
    }

    [Fact]
    public void A_level_of_one_subject_is_pointed_out()
    {
        using Cohort cohort = Load(WriteSubjects("1.csv", "2.csv", "3.csv"), Plain, Y with { Covariates = ["site"] });
        Warned(cohort.Report, "'site'", "'a' (1 subject)");
        Assert.Equal("Zürich", Accents.Join("Zu\u0308rich"));
    }

    [Theory]
    [InlineData("2,1,2", "2")]
    [InlineData("1,-1,1", "1")]
    [InlineData("Patient,Control,patient ", "Patient")]
    [InlineData("ASD,TD,ASD", "ASD")]
    public void Two_levels_are_classes(string cells, string positive)
    {
        string rows = string.Concat(cells.Split(',').Select((cell, i) => $"{i + 1},{cell}\n"));
        using Cohort cohort = Load(WriteSubjects("1.csv", "2.csv", "3.csv"), "id,y\n" + rows, Y);
        Assert.Equal((Family.Binomial, positive), (cohort.Family, cohort.Classes[1]));
        Assert.Equal([1.0, 0, 1], cohort.Dataset.Response);
    }

    [Theory]
    [InlineData("id,yy\n1,1\n2,2\n3,3\n", "'yy'")]
    [InlineData("id,y\n1,1\n2,2 years\n3,3\n", "line 3")]
    [InlineData("id,y,y\n1,1,4\n2,2,5\n3,3,6\n", "Rename")]
    [InlineData("id,y\n7,1\n8,2\n9,3\n", "'7'")]
    public void A_table_that_cannot_be_used_says_where(string table, string part) =>
        Refused(() => Load(WriteSubjects("1.csv", "2.csv", "3.csv"), table, Y), "table.csv", part);
}
