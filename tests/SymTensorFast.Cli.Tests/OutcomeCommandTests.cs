using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

/// <summary>Times to an event, ordered levels and inverse Gaussian responses, from a table to predictions.</summary>
public sealed class OutcomeCommandTests : CommandTest
{
    private const string Data = "--matrices ~/scans --table ~/outcomes.csv";
    private const string Quick = "--rank 1 --shrinkage 0.03 --folds 3";
    private const string Cox = "--response months --family cox --event status --positive relapse";
    private const string Ordinal = "--response stage --family ordinal --levels LOW,middle,high";
    private const string Predict = "predict --model ~/out --matrices ~/scans --out ~/new.csv";

    /// <summary>The time falls as the study's signal rises, and every fourth subject is censored.</summary>
    public OutcomeCommandTests()
    {
        WriteStudy();
        IEnumerable<string> rows = File.ReadLines(At("table.csv")).Skip(1).Select(line => line.Split(',')).Select(
            (cells, i) => FormattableString.Invariant(
                $"{cells[0]},{Math.Floor(6 * Math.Exp(Number(cells[2]) / 2))},{(i % 4 > 0 ? "relapse" : "well")},{cells[4]},")
                + FormattableString.Invariant($"{Math.Exp(-Number(cells[2]) / 4)},{cells[2]},0,{(i > 0 ? cells[4] : "worst")}"));
        File.WriteAllLines(At("outcomes.csv"), ["id,months,status,stage,cost,signed,never,rare", .. rows]);
    }

    [Fact]
    public void A_Cox_model_predicts_risk_and_is_scored_by_concordance()
    {
        Succeed($"fit {Data} {Cox} {Quick} --out ~/out");
        string printed = Succeed($"{Predict} --table ~/outcomes.csv");

        string[][] rows = Csv("new.csv", "id,observed,predicted,event");
        (double Time, double Risk, bool Ended)[] all = [.. rows.Select(row => (Number(row[1]), Number(row[2]), row[3] == "1"))];
        double[] pairs = [.. all.Where(first => first.Ended).SelectMany(first => all
            .Where(other => other.Time > first.Time || (other.Time == first.Time && !other.Ended))
            .Select(other => (Math.Sign(first.Risk - other.Risk) + 1) / 2.0))];
        Assert.InRange(pairs.Average(), 0.75, 1);
        Assert.Contains(FormattableString.Invariant($"concordance {pairs.Average():0.000}, from 90 events"), printed);
        Assert.Equal(2, Json("out/model.json").GetProperty("formatVersion").GetInt32());
    }

    [Fact]
    public void New_subjects_need_no_times_and_may_name_them_otherwise()
    {
        Succeed($"fit {Data} {Cox} {Quick} --out ~/out");
        File.WriteAllText(At("later.csv"), "id,wait,end\n1,3,well\n2,4,\n3,,relapse\n");

        Assert.DoesNotContain("concordance", Succeed(Predict));
        Assert.All(Csv("new.csv", "id,observed,predicted,event"), row => Assert.Equal(("", ""), (row[1], row[3])));
        Assert.Contains("no pair", Succeed($"{Predict} --table ~/later.csv --response wait --event end"));
        string[][] rows = Csv("new.csv", "id,observed,predicted,event");
        Assert.Equal(["3 0", " ", " "], rows.Take(3).Select(row => $"{row[1]} {row[3]}"));
    }

    [Fact]
    public void Ordered_levels_follow_the_order_given()
    {
        Succeed($"fit {Data} {Ordinal} {Quick} --out ~/out");
        string printed = Succeed($"{Predict} --table ~/outcomes.csv");

        string[][] rows = Csv("new.csv", "id,observed,predicted,probability_low,probability_middle,probability_high");
        Assert.All(rows, row => Assert.Equal(1, row[3..].Sum(Number), 1e-12));
        Assert.InRange(rows.Count(row => row[1] == row[2]), 0.6 * Subjects, Subjects);
        Assert.Matches(@"concordance 0\.[89]", printed);
        Assert.Equal("id,component1", File.ReadLines(At("scores.csv")).First());
        Assert.True(Json("out/model.json").GetProperty("weights")[0].GetDouble() > 0);
    }

    [Theory]
    [InlineData(Cox, "concordance", 0.7)]
    [InlineData(Ordinal, "concordance", 0.7)]
    [InlineData("--response cost --family inverse-gaussian", "r2", 0.4)]
    public void Each_family_is_evaluated_with_a_size_and_finds_the_three_regions(string outcome, string metric, double least)
    {
        Succeed($"evaluate {Data} {outcome} {Quick} --size 3 --permutations 2 --out ~/out");

        JsonElement factor = Json("out/model.json").GetProperty("factors")[0];
        JsonElement metrics = Json("out/summary.json").GetProperty("metrics").GetProperty("model");
        Assert.Equal([true, true, true, false, false, false], factor.EnumerateArray().Select(entry => entry.GetDouble() != 0));
        Assert.InRange(metrics.GetProperty(metric).GetDouble(), least, 1);
    }

    [Theory]
    [InlineData("--response signed --family cox --event status --positive relapse", "'signed'", "line", "0 or more")]
    [InlineData("--response months --family cox --event never", "'never'", "no event", "--positive")]
    [InlineData("--response signed --family inverse-gaussian", "'signed'", "line", "above 0")]
    [InlineData("--response stage --family ordinal", "'stage'", "'middle'", "--levels")]
    [InlineData("--response stage --family ordinal --levels low,high", "'stage'", "'middle'", "does not list")]
    [InlineData("--response stage --family ordinal --levels low,middle,high,worst", "'stage'", "'worst'", "no subject")]
    [InlineData("--response stage --family ordinal --levels low,middle,Low,high", "--levels", "twice", "once")]
    [InlineData("--response cost --family ordinal", "'cost'", "too many", "Merge")]
    [InlineData("--response rare --family ordinal --levels low,middle,high,worst", "fold", "level 4 of 4", "Merge")]
    public void An_outcome_that_cannot_be_fitted_is_refused(string outcome, string place, string cause, string remedy) =>
        Refuse($"fit {Data} {outcome} {Quick} --out ~/out", place, cause, remedy);
}
