using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Tests;

public sealed class SubNetworkTests : CommandTest
{
    private const string Sized = $"{Study} --rank 1 --size 3 --out ~/out";
    private const string Wide = "fit --matrices ~/wide.npy --table ~/wide.csv --out ~/out";
    private const string NetworkHeader = "network1,network2,edges,positive,negative";

    private string Page => File.ReadAllText(At("out/report.html"));

    [Fact]
    public void Planted_regions_recur_and_are_named_everywhere()
    {
        WriteStudy();
        string output = Succeed($"fit {Sized} --response y --covariates age");

        string[][] components = Csv("out/components.csv", "component,region,loading,frequency");
        Assert.Equal(["1 A 1", "1 B 1", "1 C 1"], components.Select(row => $"{row[0]} {row[1]} {row[3]}").Order());
        Assert.All(components, row => Assert.Equal(1 / Math.Sqrt(3), Number(row[2]), 0.03));
        JsonElement summary = Json("out/summary.json");
        Assert.Equal(3, Assert.Single(summary.GetProperty("sizes").EnumerateArray()).GetInt32());
        Assert.Equal(1, summary.GetProperty("agreement").GetProperty("edges").GetDouble(), 1e-12);
        Assert.Contains(Csv("out/cv.csv", "rank,shrinkage,penalty,fold,error,size,transform"), row => row[5..] is ["3", "none"]);
        Assert.All([output, Page], text => AssertHas(text, "These sub-networks recur", "A (100%)", "100% of the explained"));
        Assert.All([output, Page], text => AssertHas(text, "the average region has 50%"));
        AssertHas(Page, "Cohen&#39;s kappa of their edges was 1.00", "age entered without a penalty", "scores are optimistic");
        AssertHas(File.ReadAllText(At("out/figure-sizes.svg")), "ridge", "chosen");
    }

    [Fact]
    public void Scores_make_up_the_predictions_and_the_pattern()
    {
        WriteStudy();
        Succeed($"fit {Sized} --response y2");
        double[] scores = [.. Csv("out/scores.csv", "id,component1").Select(row => Number(row[1]))];
        double[] predicted = [.. Csv("out/predictions.csv", "id,observed,predicted").Select(row => Number(row[2]))];
        double intercept = Json("out/model.json").GetProperty("intercept").GetDouble();
        Assert.All(scores.Zip(predicted), pair => Assert.Equal(pair.Second, pair.First + intercept, 1e-10));

        IEnumerable<double> edge =
            Directory.GetFiles(At("scans")).Order().Select(file => Number(File.ReadAllLines(file)[1].Split(',')[1]));
        double covariance = MathNet.Numerics.Statistics.Statistics.Covariance(edge, scores);
        Assert.Equal(covariance, Number(Csv("out/pattern.csv", "region,A,B,C,D,E,F")[0][2]), 1e-10);
    }

    [Fact]
    public void Where_other_regions_would_do_the_pattern_comes_first()
    {
        WriteWideStudy();
        string output = Succeed($"{Wide} --response spread --rank 1 --size 4");
        Assert.All([output, Page], text => AssertHas(text, "The model predicts spread, but other regions would do as well."));
        Assert.Equal("What goes with the prediction", Regex.Match(Page, "<h2>(.*?)</h2>").Groups[1].Value);
    }

    [Theory]
    [InlineData("4")]
    [InlineData("auto")]
    public void Noise_is_called_nothing_and_no_region_is_printed(string size)
    {
        WriteWideStudy();
        string output = Succeed($"{Wide} --response noise --rank 1 --size {size}");
        Assert.All([output, Page], text => AssertHas(text, "Nothing was found"));
        Assert.DoesNotContain("positive:", output, StringComparison.Ordinal);
        Assert.InRange(Json("out/summary.json").GetProperty("agreement").GetProperty("edges").GetDouble(), -0.05, 0.15);
    }

    [Fact]
    public void Only_components_that_span_most_regions_get_the_hint()
    {
        WriteWideStudy();
        AssertHas(Succeed($"{Wide} --response spread --rank 1 --shrinkage 0.3"), "add --size auto");
        Assert.False(Json("out/summary.json").TryGetProperty("agreement", out _));
        WriteStudy();
        Assert.DoesNotContain("--size", Succeed($"fit {Study} --response y2 --out ~/out"), StringComparison.Ordinal);
    }

    [Fact]
    public void Fixed_settings_claim_no_accuracy_and_halves_can_be_turned_off()
    {
        WriteStudy();
        AssertHas(Succeed($"fit {Sized} --response y2 --shrinkage 0"), "These sub-networks recur.", "No subject was held out");
        AssertHas(Succeed($"fit {Sized} --response y2 --agreement 0"), "No halves were compared");
        Assert.All(Csv("out/components.csv", "component,region,loading,frequency"), row => Assert.Equal("", row[3]));
        Refuse($"fit {Study} --response y2 --method cp --agreement 2 --out ~/out", "symmetric method");
    }

    [Fact]
    public void An_overconfident_model_is_credited_with_its_ranking()
    {
        WriteStudy();
        string output = Succeed($"evaluate {Study} --response group --rank 4 --penalty 0.0001 --shrinkage 0 --out ~/out");
        AssertHas(output, "The model ranks subjects by group better than chance", "trust the order");
    }

    [Fact]
    public void Confounds_are_listed_apart_from_covariates()
    {
        WriteStudy();
        string output = Succeed($"fit {Sized} --response y --covariates age --confounds site --agreement 0");
        Assert.Matches(@"Covariates +age\s+Confounds +site \(6 levels\)", output);
    }

    [Fact]
    public void Halves_that_cannot_be_drawn_cost_no_fit()
    {
        WriteStudy();
        (int code, _, string error) = Run($"fit {Sized} --response y2 --shrinkage 0 --groups constant");
        Assert.Equal(0, code);
        AssertHas(error, "The halves could not be compared");
    }

    [Fact]
    public void Stability_refits_at_the_chosen_size()
    {
        WriteStudy();
        Succeed($"fit {Sized} --response y2 --stability 6");
        string[][] regions = Csv("out/stability-regions.csv", "region,frequency,signAgreement,sign");
        Assert.Equal(["1", "1", "1", "0", "0", "0"], regions.Select(row => row[1]));
    }

    [Theory]
    [InlineData("name\n7Networks_LH_Vis_1\n7Networks_RH_Vis_1\n7Networks_LH_Default_PFC_1\nLH_Default_2\nRH_Vis_2\nLH_Pons_1")]
    [InlineData("name,Network\nA,Vis\nB,Vis\nC,Default\nD,Default\nE,Vis\nF,n/a")]
    public void Edges_are_summed_by_network_from_a_store_too(string regions)
    {
        WriteStudy();
        File.WriteAllText(At("regions.csv"), regions);
        Succeed("pack --matrices ~/scans --regions ~/regions.csv --out ~/scans.sts");
        Succeed("fit --matrices ~/scans.sts --table ~/table.csv --response y --covariates age --rank 1 --size 3 --out ~/out");

        string[][] rows = Csv("out/networks.csv", NetworkHeader);
        Assert.Equal(
            ["Vis Vis 1", "Vis Default 2", "Vis Other 0", "Default Default 0", "Default Other 0", "Other Other 0"],
            rows.Select(row => string.Join(' ', row[..3])));
        Assert.All(rows, row => Assert.Equal(Number(row[2]), Number(row[3]) - Number(row[4]), 0.1));
        AssertHas(File.ReadAllText(At("out/figure-networks.svg")), "Default");

        Succeed($"fit {Sized} --response y");
        Assert.False(File.Exists(At("out/networks.csv")));
    }

    [Theory]
    [InlineData("fit", "y2 --criterion bic", "sizes", "Its BIC is")]
    [InlineData("fit", "y,y2", "subnetwork-1", "They are for")]
    [InlineData("fit", "kind", "roc", "multinomial likelihood")]
    [InlineData("fit", "y --confounds age", "score-1", "The linear effect of age was removed")]
    [InlineData("fit", "y2 --transform log1p", "pattern", "ln(1 + x)")]
    [InlineData("evaluate", "y2 --by site --fold-column site", "by", "leaving out one level of site")]
    [InlineData("evaluate", "group", "roc", "Lasso on edges")]
    public void Every_kind_of_fit_is_drawn_and_described(string command, string options, string figure, string phrase)
    {
        WriteStudy();
        Succeed($"{command} {Sized} --agreement 1 --response {options}");
        AssertDrawn(figure, phrase);
    }

    [Theory]
    [InlineData("time --family cox --event event", "survival", "Efron")]
    [InlineData("stage --family ordinal", "predictions", "proportional odds")]
    [InlineData("time --family inverse-gaussian", "predictions", "inverse Gaussian")]
    public void The_further_families_are_drawn_and_described(string options, string figure, string phrase)
    {
        WriteStudy();
        IEnumerable<string> rows = File.ReadAllLines(At("table.csv")).Skip(1)
            .Select(line => Number(line.Split(',')[2]))
            .Select((y, i) => Join([i + 1, Math.Exp(y / 2), Math.Min(1, i % 4), Math.Sign(Math.Round(y))]));
        File.WriteAllLines(At("table.csv"), ["id,time,event,stage", .. rows]);
        Succeed($"evaluate {Sized} --shrinkage 0.03 --response {options}");
        AssertDrawn(figure, phrase);
        AssertHas(Page, "These sub-networks recur, and they predict");
        Assert.Equal(3, Csv("out/edges.csv", "region1,region2,coefficient").Length);
        Assert.Equal(Subjects, Csv("out/scores.csv", "id,component1").Length);
    }

    [Fact]
    public void Kaplan_meier_counts_the_censored_as_at_risk_at_their_time() =>
        Assert.Equal([(0, 1), (1, 0.75), (2, 0.5), (3, 0)], SurvivalChart.KaplanMeier([2, 1, -2, 3]), SameStep);

    [Fact]
    public void A_shared_region_stands_where_it_weighs_most()
    {
        Network[] networks = [new("1", [1], [(4, 0.7), (0, -0.6), (2, 0.1)], true), new("2", [1], [(2, 0.9), (1, 0.4)], true)];
        Assert.Equal([[4, 0], [2, 1]], Heatmaps.Blocks(networks));
    }

    [Theory]
    [InlineData(1234.5, "1230")]
    [InlineData(0.09996, "0.100")]
    [InlineData(-0.0012345, "-0.00123")]
    [InlineData(2.5e-7, "2.50e-7")]
    [InlineData(0, "0")]
    public void Numbers_have_three_digits(double value, string text) => Assert.Equal(text, Digits.Three(value));

    private static bool SameStep((double Time, double Share) one, (double Time, double Share) other) =>
        one.Time == other.Time && Math.Abs(one.Share - other.Share) < 1e-12;

    private static void AssertHas(string text, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, text, StringComparison.Ordinal));

    private void AssertDrawn(string figure, string phrase)
    {
        Assert.True(XDocument.Load(At($"out/figure-{figure}.svg")).Descendants().Count() > 10);

        // The library draws its exceptions in place of the plot.
        Assert.DoesNotContain("OxyPlot", Page, StringComparison.Ordinal);
        AssertHas(Page, phrase);
    }

    /// <summary>Every edge among 30 regions follows one mode a little, and so does the outcome 'spread'.</summary>
    private void WriteWideStudy()
    {
        const int Side = 30;
        var random = new Random(1);
        double[] matrices = new double[Subjects * Side * Side];
        List<string> rows = ["spread,noise"];
        for (int subject = 0; subject < Subjects; subject++)
        {
            double mode = random.NextDouble() - 0.5;
            Span<double> matrix = matrices.AsSpan(subject * Side * Side);
            for (int row = 0; row < Side; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    double edge = (mode + random.NextDouble() - 0.5) / 2;
                    matrix[(row * Side) + column] = matrix[(column * Side) + row] = row == column ? 1 : edge;
                }
            }

            rows.Add(Join([mode + (random.NextDouble() / 5), random.NextDouble()]));
        }

        using (FileStream stream = File.Create(At("wide.npy")))
        {
            NpyWriter.Write(stream, matrices, [Subjects, Side, Side]);
        }

        File.WriteAllLines(At("wide.csv"), rows);
    }
}
