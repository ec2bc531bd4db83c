using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace SymTensorFast.ML;

// Saved pipelines hold the names of these contracts and columns, so none may change.

/// <summary>Gives every row the key under which the model is looked up.</summary>
[CustomMappingFactoryAttribute(Contract)]
internal sealed class KeyMapping : CustomMappingFactory<KeyMapping.Input, KeyMapping.Output>
{
    public const string Contract = "SymTensorFast.Key.1";
    public const string Column = "SymTensorFast.Key";
    public const bool Key = true;

    public override Action<Input, Output> GetMapping() => (_, output) => output.Value = Key;

    internal sealed class Input;

    internal sealed class Output
    {
        [ColumnName(Column)]
        public bool Value { get; set; }
    }
}

[CustomMappingFactoryAttribute(Contract)]
internal sealed class NumberMapping : CustomMappingFactory<ScoringInput, NumberMapping.Output>
{
    public const string Contract = "SymTensorFast.Number.1";

    public override Action<ScoringInput, Output> GetMapping()
    {
        var cache = new ScorerCache();
        return (input, output) => output.Score = (float)cache.Predict(input);
    }

    internal sealed class Output
    {
        public float Score { get; set; }
    }
}

[CustomMappingFactoryAttribute(Contract)]
internal sealed class ClassMapping : CustomMappingFactory<ScoringInput, ClassMapping.Output>
{
    public const string Contract = "SymTensorFast.Class.1";

    /// <summary>Beyond these log odds a probability rounds to 1.</summary>
    private const double LargestScore = 37;

    public override Action<ScoringInput, Output> GetMapping()
    {
        var cache = new ScorerCache();
        return (input, output) =>
        {
            double probability = cache.Predict(input);
            output.Probability = (float)probability;
            output.Score = (float)Math.Clamp(Math.Log(probability / (1 - probability)), -LargestScore, LargestScore);
            output.PredictedLabel = probability > 0.5;
        };
    }

    internal sealed class Output
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}

internal sealed class ScoringInput
{
    public const string ValuesColumn = "SymTensorFast.Values";
    public const string ModelColumn = "SymTensorFast.Model";

    [ColumnName(ValuesColumn)]
    public float[] Values { get; set; } = [];

    [ColumnName(ModelColumn)]
    public ReadOnlyMemory<char> Model { get; set; }
}

/// <summary>Every row brings the same piece of memory as its model, which is therefore parsed once.</summary>
internal sealed class ScorerCache
{
    private Entry? _last;

    public double Predict(ScoringInput input)
    {
        Entry? entry = _last;
        if (entry is null || !entry.Text.Equals(input.Model))
        {
            entry = new Entry(input.Model, Scorer.Parse(input.Model.Span));
            _last = entry;
        }

        return entry.Scorer.Predict(input.Values);
    }

    private sealed record Entry(ReadOnlyMemory<char> Text, Scorer Scorer);
}
