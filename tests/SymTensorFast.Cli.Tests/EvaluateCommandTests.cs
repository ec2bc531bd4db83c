using System.Text.Json;

namespace SymTensorFast.Cli.Tests;

public sealed class EvaluateCommandTests : CommandTest
{
    private const string Evaluate = $"evaluate {Study} --rank 1 --shrinkage 0.03 --folds 3";

    public EvaluateCommandTests() => WriteStudy();

    [Fact]
    public void The_metrics_are_those_of_the_held_out_predictions_and_groups_stay_together()
    {
        Succeed($"{Evaluate} --response y --covariates age --groups site --permutations 4 --out ~/out");
        string[][] rows = Csv("out/predictions.csv", "id,observed,predicted,fold");
        JsonElement summary = Json("out/summary.json");
        double Metric(string contender, string name) =>
            summary.GetProperty("metrics").GetProperty(contender).GetProperty(name).GetDouble();

        Assert.Equal(rows.Average(row => Math.Pow(Number(row[1]) - Number(row[2]), 2)), Metric("model", "mse"), 1e-12);
        Assert.InRange(Metric("model", "r2"), Metric("model", "r2Lower"), Metric("model", "r2Upper"));
        Assert.InRange(Metric("ridge", "r2"), Metric("covariates", "r2") + 0.2, Metric("model", "r2"));
        Assert.Equal(6, rows.Select(row => (Number(row[0]) % 6, row[3])).Distinct().Count());
        Assert.Equal(0.2, summary.GetProperty("pValue").GetDouble());
        Assert.Empty(Directory.GetFiles(At("out"), "*.journal"));
    }

    [Theory]
    [InlineData("group", "auc", 0.8)]
    [InlineData("kind", "balancedAccuracy", 0.5)]
    [InlineData("y2,count", "r2", 0.6)]
    [InlineData("y2 --method cp --repeats 2", "r", 0.75)]
    public void Every_kind_of_response_is_evaluated(string response, string metric, double least)
    {
        Succeed($"{Evaluate} --response {response} --permutations 3 --out ~/out");
        Assert.InRange(
            Json("out/summary.json").GetProperty("metrics").GetProperty("model").GetProperty(metric).GetDouble(), least, 1);
        Assert.Equal(0.25, Json("out/summary.json").GetProperty("pValue").GetDouble());
    }

    [Fact]
    public async Task An_interrupted_run_resumes_to_the_same_result()
    {
        const string Long = $"{Evaluate} --response y2 --permutations 40";
        using var stop = new CancellationTokenSource();
        Task<int> running = Task.Run(() => Run($"{Long} --threads 1 --out ~/out", stop.Token).Code);
        while (!running.IsCompleted && new FileInfo(At("out/evaluate.journal")) is not { Exists: true, Length: > 500 })
        {
            Thread.Yield();
        }

        await stop.CancelAsync();
        Assert.Equal(130, await running);
        Assert.Contains("Resumed after", Succeed($"{Long} --out ~/out"), StringComparison.Ordinal);
        Succeed($"{Long} --out ~/straight");
        Assert.All(["predictions.csv", "figure-permutations.svg"], name =>
            Assert.Equal(File.ReadAllText(At($"straight/{name}")), File.ReadAllText(At($"out/{name}"))));
    }

    [Fact]
    public void Stability_tells_the_planted_edges_from_the_rest()
    {
        Succeed($"fit {Study} --response y2 --rank 1 --penalty 0.05 --shrinkage 0 --stability 20 --out ~/out");
        string[][] edges = Csv("out/stability-edges.csv", "region1,region2,coefficient,frequency,signAgreement,sign");

        Assert.Equal(["AB", "AC", "BC"], edges.Take(3).Select(edge => edge[0] + edge[1]).Order());
        Assert.All(edges.Take(3), edge => Assert.Equal(["1", "1", "-1"], edge[3..]));
        Assert.All(edges.Skip(3), edge => Assert.InRange(Number(edge[3]), 0, 0.6));
        Assert.Equal(Regions, Csv("out/stability-regions.csv", "region,frequency,signAgreement,sign").Length);
        Refuse($"fit {Study} --response y2 --method cp --stability 20 --out ~/out", "symmetric method");
    }
}
