using Microsoft.ML;
using Microsoft.ML.Data;

namespace SymTensorFast.ML.Tests;

public class EstimatorTests
{
    private const int Regions = 6;

    private static readonly Subject[] Subjects = Simulate();
    private static readonly CrossValidationOptions Quick = new() { Rank = 2, Shrinkages = [0], Penalties = [0.03, 0.003] };

    private static readonly SymTensorOptions WithAge = new() { CovariateColumnName = nameof(Subject.Age), Selection = Quick };

    private readonly MLContext _context = new(seed: 1);

    private IDataView Data => _context.Data.LoadFromEnumerable(Subjects);

    [Fact]
    public void It_finds_the_true_edges_and_scores_by_its_coefficients()
    {
        SymTensorTransformer fitted = new SymTensorEstimator(_context, WithAge).Fit(Data);
        SymmetricModel model = fitted.Result.Model;
        Assert.Equal(1, model.Coefficient(0, 2), 0.1);
        Assert.Equal(0, model.Coefficient(3, 4), 0.1);
        Assert.Equal(0.5, model.CovariateEffects[0], 0.1);

        IDataView scored = fitted.Transform(Data);
        Assert.Equal([.. Data.Schema.Select(column => column.Name), "Score"], scored.Schema.Select(column => column.Name));
        double[] coefficients = model.ToCoefficients();
        Assert.All(Subjects.Zip(scored.GetColumn<float>("Score")), pair =>
        {
            double inner = pair.First.Features.Zip(coefficients, (entry, coefficient) => entry * coefficient).Sum();
            Assert.Equal(model.Intercept + (model.CovariateEffects[0] * pair.First.Age) + inner, pair.Second, 1e-5);
        });
    }

    [Fact]
    public void A_pipeline_is_cross_validated_by_ML_NET()
    {
        var pipeline = _context.Transforms.NormalizeMeanVariance(nameof(Subject.Age))
            .Append(_context.Transforms.Conversion.MapValueToKey(nameof(Subject.Site)))
            .Append(new SymTensorEstimator(_context, WithAge with { GroupColumnName = nameof(Subject.Site) }));
        Assert.All(_context.Regression.CrossValidate(Data, pipeline, 3), fold => Assert.True(fold.Metrics.RSquared > 0.95));
    }

    [Fact]
    public void Two_classes_are_cross_validated_by_ML_NET()
    {
        var estimator = new SymTensorEstimator(_context, WithAge with { LabelColumnName = nameof(Subject.IsCase) });
        Assert.All(_context.BinaryClassification.CrossValidate(Data, estimator, 3, nameof(Subject.IsCase)), fold =>
        {
            Assert.True(fold.Metrics.AreaUnderRocCurve > 0.93);
            Assert.True(fold.Metrics.Accuracy > 0.85);
            Assert.True(fold.Metrics.LogLossReduction > 0.5);
        });
    }

    [Theory]
    [InlineData(nameof(Subject.Label), nameof(Subject.Features), null)]
    [InlineData(nameof(Subject.IsCase), nameof(Subject.Edges), PackedOrder.StrictUpper)]
    public void A_saved_pipeline_predicts_the_same_in_a_new_context(string label, string features, PackedOrder? triangle)
    {
        SymTensorOptions options = WithAge with { LabelColumnName = label, FeatureColumnName = features, Triangle = triangle };
        var fitted = _context.Transforms.NormalizeMinMax(nameof(Subject.Age))
            .Append(new SymTensorEstimator(_context, options))
            .Fit(Data);
        using var file = new MemoryStream();
        _context.Model.Save(fitted, Data.Schema, file);

        var other = new MLContext();
        using var engine = other.Model.CreatePredictionEngine<Unlabelled, Prediction>(other.Model.Load(file, out _));
        float[] scores = [.. fitted.Transform(Data).GetColumn<float>("Score")];
        Assert.Equal(scores, Subjects.Select(subject => engine.Predict(subject).Score));
        Assert.True(Subjects.Zip(scores).Count(pair => pair.First.IsCase == pair.Second > 0) > 0.9 * Subjects.Length);
    }

    [Fact]
    public void A_pipeline_of_the_first_version_still_loads()
    {
        string path = Path.Combine(Checkout.Root, "tests", "SymTensorFast.ML.Tests", "Samples", "pipeline-1.zip");
        IDataView scored = _context.Model.Load(path, out _).Transform(Data);
        Assert.True(_context.Regression.Evaluate(scored).RSquared > 0.95);
    }

    [Fact]
    public void Subjects_without_weight_have_no_say()
    {
        Subject[] misled = Simulate();
        foreach (Subject subject in misled[..100])
        {
            subject.Label = -subject.Label;
            subject.Weight = 0;
        }

        var estimator = new SymTensorEstimator(_context, WithAge with { ExampleWeightColumnName = nameof(Subject.Weight) });
        Assert.Equal(1, estimator.Fit(_context.Data.LoadFromEnumerable(misled)).Result.Model.Coefficient(0, 2), 0.1);
    }

    [Fact]
    public void A_wrong_column_is_named_with_its_remedy()
    {
        Assert.Contains("no column Scan", Refusal(new() { FeatureColumnName = "Scan" }));
        Assert.Contains("option Triangle", Refusal(new() { FeatureColumnName = nameof(Subject.Edges) }));
        Assert.Contains("Single or Boolean", Refusal(new() { LabelColumnName = nameof(Subject.Site) }));
        Assert.Contains("MapValueToKey", Refusal(new() { GroupColumnName = nameof(Subject.Site) }));
        Assert.Contains(
            "is Boolean",
            Refusal(new() { LabelColumnName = nameof(Subject.IsCase), Selection = new() { Family = Family.Gamma } }));

        string Refusal(SymTensorOptions options) =>
            Assert.Throws<ArgumentException>(() => new SymTensorEstimator(_context, options).Fit(Data)).Message;
    }

    private static Subject[] Simulate()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 300).Select(index => Draw(random, site: index % 10))];
    }

    /// <summary>The three edges among the first three regions have a coefficient of 1.</summary>
    private static Subject Draw(Random random, int site)
    {
        float[] matrix = new float[Regions * Regions];
        var edges = new List<float>();
        for (int row = 0; row < Regions; row++)
        {
            for (int column = row + 1; column < Regions; column++)
            {
                edges.Add(Uniform());
                matrix[(row * Regions) + column] = edges[^1];
                matrix[(column * Regions) + row] = edges[^1];
            }
        }

        float age = Uniform();
        float label = (2 * (matrix[1] + matrix[2] + matrix[Regions + 2])) + (0.5f * age) + (0.3f * Uniform());
        return new Subject { Features = matrix, Edges = [.. edges], Age = age, Site = site, Label = label, IsCase = label > 0 };

        float Uniform() => random.NextSingle() - 0.5f;
    }

    private class Unlabelled
    {
        [VectorType(Regions * Regions)]
        public float[] Features { get; set; }

        [VectorType(Regions * (Regions - 1) / 2)]
        public float[] Edges { get; set; }

        public float Age { get; set; }
    }

    private sealed class Subject : Unlabelled
    {
        public int Site { get; set; }

        public float Weight { get; set; } = 1;

        public float Label { get; set; }

        public bool IsCase { get; set; }
    }

    private sealed class Prediction
    {
        public float Score { get; set; }
    }
}
