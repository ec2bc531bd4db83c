using System.Text.Json.Nodes;

namespace SymTensorFast.IO.Tests;

/// <summary>Version 2 of the model file and of the store. Add to the samples, and never change one.</summary>
public sealed class SecondVersionTests : FileTest
{
    /// <summary>The covariates add 3, and the matrix 2 b'Xb.</summary>
    private const double Linear = 3 + (2 * (0.36 + 0.48 + 0.64));

    /// <summary>The root of [1, 0.5; 0.5, 1] has the cosine and the sine of 15 degrees.</summary>
    private static readonly double Cosine = Math.Cos(Math.PI / 12);
    private static readonly double Sine = Math.Sin(Math.PI / 12);

    public static TheoryData<string, double[]> Models => new()
    {
        { "cox", [1 + Linear] },
        { "ordinal", [Below(5), Below(7) - Below(5), 1 - Below(7)] },
        { "inverse-gaussian", [Math.Exp(1 + Linear)] },
        { "root", [4 + (2 * (Cosine + (0.96 * Sine)))] },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_predicts_and_is_saved_again_whole(string kind, double[] expected)
    {
        SavedModel.Load(Sample(kind)).Save(At("again.json"));

        Assert.Equal(expected, Predict(kind).Predicted, (one, other) => Math.Abs((one / other) - 1) < 1e-12);
        Assert.True(JsonNode.DeepEquals(
            JsonNode.Parse(File.ReadAllText(Sample(kind))), JsonNode.Parse(File.ReadAllText(At("again.json")))));
    }

    [Fact]
    public void A_model_keeps_its_interval_and_the_level_of_its_event()
    {
        Predictions root = Predict("root");
        Close([root.Predicted[0] - 1, root.Predicted[0] + 2], [.. root.Lower, .. root.Upper]);
        Assert.Equal([true], Predict("cox", "id,age,site,y,status\n1,10,b,0,Relapse\n").Events);
        Assert.Equal([false], Predict("cox", "id,age,site,y,status\n1,10,b,0,1\n").Events);
        Refused(() => Predict("cox", "id,age,site,y,status\n1,10,b,-3,1\n"), "'y'", "line 2", "0 or more");
    }

    [Theory]
    [InlineData("ordinal", "[5, 7]", "[7, 5]", "'thresholds' must be rising")]
    [InlineData("ordinal", "[5, 7]", "[5]", "'thresholds' must be a list of 2")]
    [InlineData("cox", "\"cox\"", "\"gaussian\"", "'coding.response.event'")]
    [InlineData("cox", "\"outputs\": 1", "\"outputs\": 2", "'outputs'")]
    [InlineData("root", "\"root\"", "\"auto\"", "'transform'")]
    [InlineData("root", "\"gaussian\"", "\"poisson\"", "'interval90'")]
    public void A_field_that_does_not_go_with_the_rest_is_refused(string kind, string right, string wrong, string message) =>
        Refused(() => SavedModel.Load(Write("edited.json", File.ReadAllText(Sample(kind)).Replace(right, wrong))), message);

    [Fact]
    public void A_store_remembers_its_transform()
    {
        string store = ReleasedFormatTests.Sample("store-2.sts");
        double[] root = [Cosine, Sine, 0, Sine, Cosine, 0, 0, 0, Math.Sqrt(2)];

        Close(root, Read(store, new() { Transform = Transform.Root }).Matrices[0]);
        Refused(() => Read(store, new() { Transform = Transform.Log }), "root", "log");
    }

    private static double Below(double threshold) => 1 / (1 + Math.Exp(Linear - threshold));

    private static string Sample(string kind) => ReleasedFormatTests.Sample($"model-2-{kind}.json");

    private Predictions Predict(string kind, string table = "id,age,site\n1,10,b\n")
    {
        Write("new/sub-1.csv", "A,B,C\n1,0.5,0\n0.5,1,0\n0,0,2\n");
        using var source = MatrixSource.OpenMatrices(At("new"));
        return SavedModel.Load(Sample(kind)).Predict(source, Write("new.csv", table), cancellation: Token);
    }
}
