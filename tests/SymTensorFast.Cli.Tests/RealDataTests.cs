using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

public sealed class RealDataTests : CommandTest
{
    private static string Abide =>
        $"--timeseries {Checkout.RealData("abide/timeseries")} --id SUB_ID "
        + $"--table {Checkout.RealData("abide/Phenotypic_V1_0b_preprocessed1.csv")}";

    [Fact]
    public void The_matrices_of_ABIDE_predict_age()
    {
        Succeed($"fit {Abide} --response AGE_AT_SCAN --out ~/out");
        JsonElement summary = Json("out/summary.json");
        Assert.Equal(436, summary.GetProperty("subjects").GetInt32());
        Assert.InRange(
            summary.GetProperty("heldOutError").GetDouble() / summary.GetProperty("covariatesOnlyError").GetDouble(), 0.5, 0.7);
    }

    [Fact]
    public void Subjects_without_an_IQ_are_dropped_and_listed()
    {
        Succeed($"fit {Abide} --response FIQ --penalty 1 --shrinkage 0.3 --out ~/out");
        Assert.Equal(29, Json("out/summary.json").GetProperty("dropped").GetArrayLength());
    }

    [Fact]
    public void One_MATLAB_file_is_both_the_matrices_and_the_table()
    {
        string file = Checkout.RealData("hcp/bbnet68_spatial_orientation.mat");
        Succeed($"fit --matrices {file} --table {file} --response VSPLOT --out ~/out");
        Assert.Equal(212, Json("out/summary.json").GetProperty("subjects").GetInt32());
    }
}
