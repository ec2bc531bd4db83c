using SymTensorFast.IO;

namespace SymTensorFast.Cli.Tests;

public sealed class MethodCommandTests : CommandTest
{
    private const string Interval = ",lower90,upper90";

    [Theory]
    [InlineData("y --covariates age --method cp", "", Interval)]
    [InlineData("group --method symmetrized-cp --rank 1", "", "")]
    [InlineData("count --family poisson --method tucker --rank 2,1", "", "")]
    [InlineData("y --covariates age --solver paper --start cp --penalty 0.01,0.03", "", Interval)]
    [InlineData("y --covariates age --rank auto --one-se --relax", "", Interval)]
    [InlineData(
        "y2,y --covariates age", ",observed_y2,predicted_y2,observed_y,predicted_y",
        ",lower90_y2,upper90_y2,lower90_y,upper90_y")]
    [InlineData("kind", ",probability_high,probability_low,probability_middle", "")]
    public void Every_kind_of_model_is_saved_and_predicts_as_it_was_fitted(string options, string columns, string intervals)
    {
        WriteStudy();
        Succeed($"fit {Study} --out ~/out --shrinkage 0.03 --response {options}");
        AssertPredictsAgain(Study, columns, intervals);
    }

    [Theory]
    [InlineData("symmetric", 3, 3, 3)]
    [InlineData("cp", 2, 4, 3)]
    [InlineData("tucker", 4, 5)]
    [InlineData("cp", 4, 4)]
    public void Arrays_of_other_orders_and_shapes_are_fitted(string method, params int[] shape)
    {
        var random = new Random(1);
        int size = shape.Aggregate(1, (product, length) => product * length);
        double[][] arrays = [.. Enumerable.Range(0, Subjects).Select(_ =>
        {
            double[] values = [.. Enumerable.Range(0, 1000).Select(_ => random.NextDouble())];
            return Enumerable.Range(0, size)
                .Select(e => values[method == "symmetric" ? (e / 9) + (e / 3 % 3) + (e % 3) : e]).ToArray();
        })];
        using (FileStream file = File.Create(At("x.npy")))
        {
            NpyWriter.Write(file, arrays.SelectMany(array => array).ToArray(), [Subjects, .. shape]);
        }

        File.WriteAllLines(
            At("y.csv"), arrays.Select(array => Join([(2 * array[^1]) + (random.NextDouble() / 50)])).Prepend("y"));
        Succeed($"fit --matrices ~/x.npy --table ~/y.csv --response y --method {method} --rank 1 --out ~/out");
        AssertPredictsAgain("--matrices ~/x.npy --table ~/y.csv", "");

        double last = shape is [4, 4]
            ? Number(Csv("out/coefficients.csv", "region,1,2,3,4")[3][4])
            : BitConverter.ToDouble(File.ReadAllBytes(At("out/coefficients.npy")).AsSpan(^8));
        Assert.Equal(2, last, 0.05);
    }

    [Theory]
    [InlineData("tangent")]
    [InlineData("partial-correlation --fisher-z")]
    [InlineData("coherence --tr 2")]
    public void A_measure_is_saved_with_its_model(string measure)
    {
        var random = new Random(1);
        Directory.CreateDirectory(At("series"));
        for (int subject = 1; subject <= 60; subject++)
        {
            File.WriteAllLines(At($"series/sub-{subject}.csv"), Enumerable.Range(0, 300).Select(_ => random.NextDouble())
                .Select(shared => Join([shared, (shared * subject / 30) + random.NextDouble(), random.NextDouble()]))
                .Prepend("A,B,C"));
        }

        File.WriteAllLines(At("y.csv"), Enumerable.Range(1, 60).Select(subject => $"{subject},{subject}").Prepend("id,y"));
        Succeed($"fit --timeseries ~/series --table ~/y.csv --response y --out ~/out --measure {measure}");
        AssertPredictsAgain("--timeseries ~/series --table ~/y.csv", "");
    }

    [Fact]
    public void A_small_study_sets_its_errors_beside_the_papers()
    {
        Succeed("study --replications 1 --shape two-box --n 500 --out ~/out");
        string[][] rows = Csv(
            "out/study.csv",
            "shape,n,method,shrinkage,coefficientError,coefficientSd,coefficientPublished,"
            + "predictionError,predictionSd,predictionPublished");

        Assert.Equal(["0.217", "0.083", "0.007", ""], rows.Select(row => row[6]));
        Assert.All(rows[..3], row => Assert.InRange(Number(row[4]), 1e-4, Number(row[6])));
        Assert.Equal(rows[0][7], rows[1][7]);
        Assert.Equal(["figure-shapes.svg", "figure-starts.svg"],
            Directory.GetFiles(At("out"), "*.svg").Select(Path.GetFileName).Order());
    }

    private void AssertPredictsAgain(string data, string columns, string intervals = Interval)
    {
        Succeed($"predict --model ~/out {data} --out ~/again.csv");
        string[][] first = Csv("out/predictions.csv", $"id,observed,predicted{columns}");
        string[][] again = Csv("again.csv", $"id,observed,predicted{columns}{intervals}");
        Assert.Equal(first.Select(row => row[..2]), again.Select(row => row[..2]));
        int last = first[0].Length - 1;
        Assert.All(first.Zip(again), pair => Assert.Equal(Number(pair.First[last]), Number(pair.Second[last]), 1e-9));

        System.Text.Json.JsonElement summary = Json("out/summary.json");
        Assert.InRange(
            summary.GetProperty("heldOutError").GetDouble() / summary.GetProperty("covariatesOnlyError").GetDouble(), 0, 0.8);
    }
}
