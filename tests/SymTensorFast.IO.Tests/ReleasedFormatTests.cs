using System.Globalization;
using System.Text.Json.Nodes;

namespace SymTensorFast.IO.Tests;

/// <summary>The files under Samples stand for released versions: add to them, and never change one.</summary>
public sealed class ReleasedFormatTests : FileTest
{
    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Samples", name);

    /// <summary>The subject is 10 years old and from site b, which adds 3 to an intercept of 1.</summary>
    public static TheoryData<string, double[]> Models => new()
    {
        { "symmetric", [4 + (2 * (0.36 + 0.48 + 0.64))] },
        { "tangent", [4 + (2 * Math.Log(2.0 / 4))] },
        { "cp", [4 + (2 * ((0.6 * 0.5) + 0.8))] },
        { "tucker", [4 + (2 * 0.5) - 1] },
        { "multinomial", [.. new[] { 2.0, 1, -1 }.Select(eta => Math.Exp(eta) / (Math.Exp(2) + Math.Exp(1) + Math.Exp(-1)))] },
    };

    /// <summary>Each was written by that release's command, and the table beside it is what the release predicted.</summary>
    public static TheoryData<string> ReleasedModels => NamesIn("0.1.0/models", "*.json");

    /// <summary>The table beside each is what the release read: the regions, then each subject's id and matrix.</summary>
    public static TheoryData<string> ReleasedStores => NamesIn("0.1.0/stores", "*.sts");

    [Theory]
    [MemberData(nameof(ReleasedModels))]
    public void A_released_model_predicts_what_the_release_did_and_is_saved_again_whole(string name)
    {
        string path = Sample($"0.1.0/models/{name}.json");
        SavedModel saved = SavedModel.Load(path);
        using MatrixSource source = name.Split('-')[0] switch
        {
            "series" => MatrixSource.OpenTimeSeries(Sample("0.1.0/new/series")),
            "cubes" => MatrixSource.OpenMatrices(Sample("0.1.0/new/cubes.npy")),
            "oblongs" => MatrixSource.OpenMatrices(Sample("0.1.0/new/oblongs.npy"), new() { AnyShape = true }),
            _ => MatrixSource.OpenMatrices(Sample("0.1.0/new/matrices")),
        };
        Predictions result = saved.Predict(source, Sample("0.1.0/new/table.csv"), cancellation: Token);
        saved.Save(At("again.json"));

        string[][] table = Cells(Path.ChangeExtension(path, "csv"));
        bool IsPrediction(string column) =>
            saved.Model.Outputs == 1 ? column == "predicted" : column.Split('_') is ["predicted" or "probability", _];
        Close(table[1..].SelectMany(row => row.Where((_, i) => IsPrediction(table[0][i]))).Select(Number), result.Predicted);
        Assert.Equal(table[1..].Select(row => row[0]), result.Report.Ids);
        Assert.True(JsonNode.DeepEquals(
            JsonNode.Parse(File.ReadAllText(path)), JsonNode.Parse(File.ReadAllText(At("again.json")))));
    }

    [Theory]
    [MemberData(nameof(ReleasedStores))]
    public void A_released_store_holds_what_the_release_read(string name)
    {
        string[][] table = Cells(Sample($"0.1.0/stores/{name}.csv"));
        string[][] subjects = [.. table[1..].Where(row => row[1..].Any(cell => cell != "NaN"))];
        (double[][] matrices, ReadReport report) = Read(Sample($"0.1.0/stores/{name}.sts"));

        Assert.Equal(table[0], report.RegionNames);
        Assert.Equal(subjects.Select(row => row[0]), report.Ids);
        Assert.Equal(subjects.Select(row => Array.ConvertAll(row[1..], Number)), matrices);
        Assert.Equal(table.Length - 1 - subjects.Length, report.Dropped.Count);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_of_version_1_predicts_and_is_saved_again_whole(string kind, double[] expected)
    {
        SavedModel saved = SavedModel.Load(Sample($"model-1-{kind}.json"));
        Write("new/sub-1.csv", "A,B,C\n1,0.5,0\n0.5,1,0\n0,0,2\n");
        using var source = MatrixSource.OpenMatrices(At("new"));
        saved.Save(At("again.json"));

        Close(expected, saved.Predict(source, Write("new.csv", "id,age,site\n1,10,b\n"), cancellation: Token).Predicted);
        Assert.True(JsonNode.DeepEquals(
            JsonNode.Parse(File.ReadAllText(Sample($"model-1-{kind}.json"))),
            JsonNode.Parse(File.ReadAllText(At("again.json")))));
    }

    [Fact]
    public void A_store_of_version_1_keeps_its_ids_names_and_missing_entries()
    {
        (double[][] matrices, ReadReport report) = Read(Sample("store-1.sts"));
        Assert.Equal([Clean, [1, 0.75, NaN, 0.75, 1, NaN, NaN, NaN, NaN]], matrices);
        Assert.Equal(["sub-1.csv", "sub-2.csv"], report.Ids);
        Assert.Equal(["A", "B", "C"], report.RegionNames);
    }

    [Fact]
    public void A_later_version_is_refused_by_its_number()
    {
        string model = File.ReadAllText(Sample("model-1-cp.json")).Replace("\"formatVersion\": 1", "\"formatVersion\": 99");
        byte[] store = File.ReadAllBytes(Sample("store-1.sts"));
        store[8] = 99;
        Refused(() => SavedModel.Load(Write("later.json", model)), "later.json", "version 99");
        Refused(() => Read(Write("later.sts", store)), "later.sts", "version 99");
    }

    [Fact]
    public void A_stack_in_memory_comes_back_from_a_store_exactly()
    {
        double[][] matrices = [Edges(Math.PI), Edges(NaN), Edges(1e-300)];
        using var stack = SymmetricStack.FromDense([.. matrices.SelectMany(matrix => matrix)], 3, 3, allowMissing: true);
        MatrixSource.SaveStore(At("own.sts"), stack, ["x", "y", "é"], ["A", "B", "C"], Token);
        Assert.Equal(matrices, Read(At("own.sts")).Matrices);
        Assert.Equal(["x", "y", "é"], Read(At("own.sts")).Report.Ids);
    }

    private static TheoryData<string> NamesIn(string folder, string pattern) =>
        [.. Directory.GetFiles(Sample(folder), pattern).Select(path => Path.GetFileNameWithoutExtension(path))];

    private static string[][] Cells(string path) => [.. File.ReadLines(path).Select(line => line.Split(','))];

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
