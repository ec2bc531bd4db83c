using SymTensorFast.IO;

namespace SymTensorFast.Cli.Tests;

public sealed class OtherCommandTests : CommandTest
{
    [Fact]
    public void The_demo_recovers_every_edge()
    {
        string output = Succeed("demo --out ~/out");
        Assert.Equal(2, Json("out/summary.json").GetProperty("components").GetInt32());
        Assert.Matches("True edges found +182 of 182", output);
        Assert.Matches("False edges found +0 of", output);
    }

    [Fact]
    public void Info_names_the_library_and_the_reason()
    {
        string output = Succeed("info");
        Assert.Contains($"{LinearAlgebraInfo.Name}: ", output, StringComparison.Ordinal);
        Assert.Contains(LinearAlgebraInfo.Reason, output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_simulated_study_is_fitted_back_to_its_truth()
    {
        Succeed("simulate --shape cross --n 700 --out ~/sim");
        Succeed("fit --matrices ~/sim/matrices.npy --table ~/sim/table.csv --response y --covariates z1,z2,z3,z4,z5 "
            + "--penalty 0.02 --shrinkage 0 --out ~/out");

        string header = $"region,{string.Join(',', Enumerable.Range(1, 64))}";
        double[] Entries(string name) => [.. Csv(name, header).SelectMany(row => row.Skip(1)).Select(Number)];
        Assert.Equal(700, Csv("sim/table.csv", "id,y,z1,z2,z3,z4,z5").Length);
        Assert.Equal(Simulation.Truth(Shape.Cross), Entries("sim/truth.csv"));
        Assert.InRange(
            Entries("sim/truth.csv").Zip(Entries("out/coefficients.csv"), (a, b) => (a - b) * (a - b)).Average(), 0, 0.01);
    }

    [Fact]
    public void Connectivity_writes_correlations_in_path_order_with_their_ids()
    {
        Directory.CreateDirectory(At("series"));
        File.WriteAllText(At("series/b.1D"), "#1\t#2\n1\t2\n2\t1\n3\t0\n");
        File.WriteAllText(At("series/a.1D"), "#1\t#2\n1\t1\n2\t3\n3\t2\n");
        Succeed("connectivity --timeseries ~/series --out ~/all.npy");

        byte[] bytes = File.ReadAllBytes(At("all.npy"));
        double[] values = [.. bytes[^64..].Chunk(8).Select(word => Math.Round(BitConverter.ToDouble(word), 12))];
        Assert.Contains("(2, 2, 2)", System.Text.Encoding.Latin1.GetString(bytes), StringComparison.Ordinal);
        Assert.Equal([1, 0.5, 0.5, 1, 1, -1, -1, 1], values);
        Assert.Equal(["a.1D", "b.1D"], File.ReadAllLines(At("all.npy.ids.txt")));
        Refuse("connectivity --timeseries ~/series --measure coherence --out ~/all.npy", "--tr");
        Assert.Equal(bytes, File.ReadAllBytes(At("all.npy")));
    }

    [Fact]
    public void A_failed_pack_leaves_no_store_and_a_truncated_one_is_refused_by_name()
    {
        WriteStudy();
        Succeed("pack --matrices ~/scans --precision single --out ~/whole.sts");
        using (var source = MatrixSource.OpenMatrices(At("whole.sts")))
        {
            Assert.Equal("sub-120.csv", source.Ids[^1]);
        }

        File.WriteAllBytes(At("cut.sts"), File.ReadAllBytes(At("whole.sts"))[..^100]);
        File.Copy(At("table.csv"), At("foreign.sts"));
        Refuse("fit --matrices ~/cut.sts --table ~/table.csv --response y --out ~/out", "cut.sts", "should have");
        Refuse("fit --matrices ~/foreign.sts --table ~/table.csv --response y --out ~/out", "foreign.sts",
            "not a SymTensorFast store");

        File.WriteAllText(At("scans/sub-119.csv"), "1,2\n3\n");
        Refuse("pack --matrices ~/scans --out ~/new/store.sts", "sub-119.csv");
        Assert.False(Directory.Exists(At("new")));
    }

    [Theory]
    [InlineData("fitt", "no command 'fitt'")]
    [InlineData("fit --response y", "--table")]
    [InlineData("simulate --shape square --out ~/sim", "two-box")]
    [InlineData("predict --model ~/absent.json --matrices ~/x --out ~/p.csv", "absent.json")]
    public void Bad_usage_is_one_message(string line, string part) => Refuse(line, part);
}
