using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

public sealed class PredictCommandTests : CommandTest
{
    private const string Fit = $"fit {Study} --rank 1 --shrinkage 0.03 --folds 3 --where id<=80 --out ~/out";
    private const string Predict = $"predict --model ~/out {Study} --where id>80 --out ~/new.csv";

    public PredictCommandTests() => WriteStudy();

    /// <summary>A site's slope on an edge is that edge's mean in the site, less its mean over all.</summary>
    [Fact]
    public void Confounds_are_removed_from_new_subjects_by_the_training_slopes()
    {
        Succeed($"{Fit} --response y2 --confounds site");
        Succeed(Predict);

        JsonElement model = Json("out/model.json");
        double weight = model.GetProperty("weights")[0].GetDouble();
        double[] factor = [.. model.GetProperty("factors")[0].EnumerateArray().Select(entry => entry.GetDouble())];
        double Score(int id) => weight * File.ReadLines(At($"scans/sub-{id:000}.csv")).Skip(1)
            .SelectMany((line, j) => line.Split(',').Select((cell, k) => factor[j] * Number(cell) * factor[k])).Sum();
        double SiteMean(int site) => Enumerable.Range(1, 80).Where(id => id % 6 == site).Average(Score);
        double[] siteMeans = [.. Enumerable.Range(0, 6).Select(SiteMean)];
        double meanResponse = File.ReadLines(At("table.csv")).Skip(1).Take(80).Average(line => Number(line.Split(',')[2]));

        Assert.True(siteMeans.Max() - siteMeans.Min() > 0.1);
        Assert.Equal(
            Enumerable.Range(81, 40).Select(id => meanResponse + Score(id) - siteMeans[id % 6]),
            Csv("new.csv", "id,observed,predicted,lower90,upper90").Select(row => Number(row[2])),
            (one, other) => Math.Abs(one - other) < 1e-5);
    }

    [Theory]
    [InlineData("--response y --covariates age")]
    [InlineData("--response count --log-response")]
    [InlineData("--response count --family inverse-gaussian")]
    public void The_interval_is_on_the_scale_of_the_response_and_its_coverage_is_printed(string outcome)
    {
        Succeed($"{Fit} {outcome}");
        string printed = Succeed(Predict);

        string[][] cells = Csv("new.csv", "id,observed,predicted,lower90,upper90");
        double[][] rows = [.. cells.Select(row => Array.ConvertAll(row[1..], Number))];
        int covered = rows.Count(row => row[0] >= row[2] && row[0] <= row[3]);
        Assert.All(rows, row => Assert.InRange(row[1], row[2], row[3]));
        Assert.InRange(covered, 30, 40);
        Assert.Contains(FormattableString.Invariant($"{100.0 * covered / 40:0}% lie in their interval"), printed);
    }
}
