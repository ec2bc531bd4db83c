using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

public sealed class FitCommandTests : CommandTest
{
    private const string Fit = $"fit {Study} --out ~/out";

    public FitCommandTests() => WriteStudy();

    [Fact]
    public void A_fit_finds_the_planted_edges_and_writes_every_file()
    {
        string output = Succeed($"{Fit} --response y --covariates age,site");

        string[][] edges = Csv("out/edges.csv", "region1,region2,coefficient");
        Assert.Equal(["AB", "AC", "BC"], edges.Take(3).Select(edge => edge[0] + edge[1]).Order());
        Assert.All(edges.Take(3), edge => Assert.Equal(1, Number(edge[2]), 0.05));
        Assert.All(edges.Skip(3), edge => Assert.Equal(0, Number(edge[2]), 0.05));
        Assert.Equal(edges.Single(edge => edge is ["A", "B", _])[2], Csv("out/coefficients.csv", "region,A,B,C,D,E,F")[1][1]);

        JsonElement summary = Json("out/summary.json"), model = Json("out/model.json");
        Assert.Equal(
            (Subjects, Regions), (summary.GetProperty("subjects").GetInt32(), summary.GetProperty("regions").GetInt32()));
        Assert.True(summary.GetProperty("converged").GetBoolean());
        Assert.Equal(0.1, model.GetProperty("covariateEffects")[0].GetDouble(), 0.005);

        var best = Csv("out/cv.csv", "rank,shrinkage,penalty,fold,error,size,transform")
            .GroupBy(row => (Shrinkage: Number(row[1]), Penalty: Number(row[2])), row => Number(row[4]))
            .MinBy(setting => setting.Average());
        Assert.Equal((model.GetProperty("shrinkage").GetDouble(), model.GetProperty("penalty").GetDouble()), best.Key);
        Assert.Equal(best.Average(), summary.GetProperty("heldOutError").GetDouble(), 1e-9);
        Assert.Contains("Covariates only", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("y --covariates age,site", ",lower90,upper90")]
    [InlineData("y --log-response", ",lower90,upper90")]
    [InlineData("y --family gamma --fisher-z", ",lower90,upper90")]
    [InlineData("count --family poisson", "")]
    [InlineData("group", "")]
    public void Predict_repeats_the_training_predictions_from_the_saved_model(string response, string interval)
    {
        Succeed($"{Fit} --rank 1 --shrinkage 0.03 --response {response}");
        Succeed($"predict --model ~/out/model.json {Study} --out ~/again.csv");

        string[][] first = Csv("out/predictions.csv", "id,observed,predicted");
        string[][] again = Csv("again.csv", $"id,observed,predicted{interval}");
        Assert.Equal(first.Select(row => row[..2]), again.Select(row => row[..2]));
        Assert.All(first.Zip(again), pair => Assert.Equal(Number(pair.First[2]), Number(pair.Second[2]), 1e-10));
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(
            first.Select(row => Number(row[1])), first.Select(row => Number(row[2]))), 0.55, 1);
    }

    [Fact]
    public void The_positive_class_is_said_and_can_be_chosen()
    {
        Assert.Contains("positive class is 'Patient'", Succeed($"{Fit} --response group"), StringComparison.Ordinal);
        Assert.True(Number(Csv("out/edges.csv", "region1,region2,coefficient")[0][2]) > 0);
        Succeed($"{Fit} --response group --positive control");
        Assert.True(Number(Csv("out/edges.csv", "region1,region2,coefficient")[0][2]) < 0);
    }

    [Fact]
    public void Fixed_settings_run_no_cross_validation_and_leave_no_stale_curve()
    {
        Succeed($"{Fit} --response y");
        Assert.Equal("", Succeed($"{Fit} --response y --rank 1 --penalty 0.01 --shrinkage 0 --quiet"));
        Assert.False(File.Exists(At("out/cv.csv")));
        Assert.Equal(0.01, Json("out/model.json").GetProperty("penalty").GetDouble());
    }

    [Fact]
    public void Threads_and_a_store_change_no_digit()
    {
        Succeed($"{Fit} --response group --groups site --repeats 2 --folds 3 --threads 1");
        Succeed("pack --matrices ~/scans --out ~/scans.sts");
        Succeed(
            "fit --matrices ~/scans.sts --table ~/table.csv --response group --groups site --repeats 2 --folds 3 --out ~/two");
        Assert.All(["cv.csv", "edges.csv", "predictions.csv"], name =>
            Assert.Equal(File.ReadAllText(At($"out/{name}")), File.ReadAllText(At($"two/{name}"))));
    }

    [Theory]
    [InlineData("--response constant", "'constant'", "is constant")]
    [InlineData("--response y2 --family poisson", "'y2'", "0 or more")]
    [InlineData("--response y --rank 7", "rank is 7", "6 regions")]
    [InlineData("--response y --folds 121", "120 subjects", "121 folds")]
    [InlineData("--response y --folds 1", "folds", "from 2")]
    [InlineData("--response y --penalty -1", "--penalty", "0 or more")]
    [InlineData("--response y --penalty NaN", "--penalty", "'NaN'")]
    [InlineData("--response agee", "'agee'", "'age'")]
    [InlineData("--response y --covariates constant", "'constant'", "Leave it out")]
    [InlineData("--response y --rnak 2", "'--rnak'", "--help")]
    public void Bad_input_gets_one_message_and_touches_no_earlier_result(string options, string place, string cause)
    {
        Succeed($"{Fit} --response y --rank 1 --penalty 0.01 --shrinkage 0");
        Dictionary<string, string> before = Snapshot("out");
        Refuse($"{Fit} {options}", place, cause);
        Assert.Equal(before, Snapshot("out"));
    }

    [Theory]
    [InlineData("1,inf\ninf,1\n", "sub-007.csv")]
    [InlineData("1,0.5\n0.5,1\n", "sub-007.csv has 2")]
    public void A_bad_matrix_is_named(string content, string part)
    {
        File.WriteAllText(At("scans/sub-007.csv"), content);
        Refuse($"{Fit} --response y", part);
        Assert.False(Directory.Exists(At("out")));
    }

    [Fact]
    public void An_interruption_exits_130_and_touches_no_earlier_result()
    {
        Succeed($"{Fit} --response y --rank 1 --penalty 0.01 --shrinkage 0");
        Dictionary<string, string> before = Snapshot("out");
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));
        Assert.Equal(130, Run($"{Fit} --response y --repeats 1000", stop.Token).Code);
        Assert.Equal(before, Snapshot("out"));
    }

    [Fact]
    public void An_unwritable_folder_is_found_before_any_file_is_read() =>
        Refuse("fit --matrices ~/absent --table ~/table.csv --response y --out ~/table.csv/out", "Nothing can be written");

    [Fact]
    public void Names_stay_text_in_a_spreadsheet()
    {
        WriteStudy(["=SUM(A1)", "<script>", "@C", "D", "E", "F"]);
        Succeed($"{Fit} --response y");
        Assert.All(["edges.csv", "coefficients.csv"], name =>
        {
            string text = File.ReadAllText(At($"out/{name}"));
            Assert.Contains("'=SUM(A1)", text, StringComparison.Ordinal);
            Assert.DoesNotMatch("(?m)(^|,)\"?[=@]", text);
        });
    }
}
