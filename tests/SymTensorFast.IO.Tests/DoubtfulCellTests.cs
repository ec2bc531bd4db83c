using System.Globalization;

namespace SymTensorFast.IO.Tests;

/// <summary>Cells that may not mean what they say, and tables without a header.</summary>
public sealed class DoubtfulCellTests : FileTest
{
    private const int Subjects = 24;

    [Theory]
    [InlineData("1 2 3 4 5 999", "999 for 4 subjects", "--missing 999")]
    [InlineData("0 1 0 1 0 777", "777", "--missing")]
    [InlineData("90 110 120 95 105 -99", "-99", "--missing")]
    [InlineData("50 60 70 89+", "'89+' for 6 subjects", "read as 89")]
    [InlineData("M F male female", "'M' (6) and 'male' (6)", "'F' (6) and 'female' (6)")]
    [InlineData("Site_1 site1 Site_2", "'Site_1'", "spelt twice")]
    [InlineData("left right Unknown", "'Unknown'", "--missing")]
    public void A_doubtful_cell_is_pointed_out(string cells, string one, string other)
    {
        using Cohort cohort = WithCovariate(cells);
        Assert.Equal(Subjects, cohort.Dataset.Subjects);
        Warned(cohort.Report, "'x'", one, other);
    }

    [Theory]
    [InlineData("85 99 104 120 77 131 98 112")]
    [InlineData("650 999 1200 1450 777 820")]
    [InlineData("-1 1")]
    [InlineData("A B AB O")]
    [InlineData("I II III IV")]
    [InlineData("CN MCI EMCI LMCI AD")]
    [InlineData("typical typical typical typical typical atypical")]
    [InlineData("UCLA_1 UCLA_2 UM_1 UM_2")]
    public void An_ordinary_column_raises_no_alarm(string cells)
    {
        using Cohort cohort = WithCovariate(cells);
        Assert.Empty(cohort.Report.Warnings);
    }

    [Fact]
    public void A_top_code_is_its_number()
    {
        using Cohort cohort = WithCovariate("50 60 89+");
        Assert.Equal([50.0, 60, 89], cohort.Dataset.Covariates[..3]);
    }

    [Theory]
    [InlineData("#VALUE!")]
    [InlineData("#N/A")]
    [InlineData("#DIV/0!")]
    [InlineData("#NAME?")]
    public void A_spreadsheets_error_is_missing_in_a_text_column(string error)
    {
        using Cohort cohort = WithCovariate($"north south {error}");
        Assert.Equal(Subjects / 3, cohort.Report.Dropped.Count);
        Assert.Equal(1, cohort.Dataset.CovariateCount);
    }

    [Theory]
    [InlineData("id;y;age\n1;950;0,5\n2;1.110;1,5\n3;1.204;2,25\n")]
    [InlineData("id,y,age\n1,950,0.5\n2,\"1,110\",1.5\n3,\"1,204\",2.25\n")]
    public void A_mark_of_thousands_is_not_taken_for_decimals(string table) =>
        Refused(() => Load(WriteSubjects("1.csv", "2.csv", "3.csv"), table, new() { Response = "y" }), "thousands");

    [Theory]
    [InlineData("sub-3,0.5\nsub-1,1.5\nsub-2,-2\n")]
    [InlineData("3 5.0e-01\n1 1.5e+00\n2 -2.0e+00\n")]
    [InlineData("\uFEFF3;0,5\r\n1;1,5\r\n2;-2\r\n")]
    public void Without_a_header_the_columns_are_numbered_and_no_row_is_lost(string table)
    {
        string data = WriteSubjects("sub-1.csv", "sub-2.csv", "sub-3.csv");
        using Cohort cohort = Load(data, table, new() { Response = "2", Id = "1" });
        Assert.Equal([1.5, -2, 0.5], cohort.Dataset.Response);
        Warned(cohort.Report, "no header");
    }

    /// <summary>The cells repeat down the column x.</summary>
    private Cohort WithCovariate(string cells)
    {
        string[] cycle = cells.Split(' ');
        IEnumerable<string> rows = Enumerable.Range(0, Subjects)
            .Select(row => string.Create(CultureInfo.InvariantCulture, $"{row + 0.5},{cycle[row % cycle.Length]}\n"));
        byte[] stack = NumPyFiles.Npy(RandomValues(Subjects, 1).SelectMany(edge => Edges(edge)), $"{Subjects}, 3, 3");
        return Load(Write("x.npy", stack), $"y,x\n{string.Concat(rows)}", new() { Response = "y", Covariates = ["x"] });
    }
}
