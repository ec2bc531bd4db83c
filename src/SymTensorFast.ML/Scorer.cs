using System.Collections.Concurrent;
using System.Text;
using SymTensorFast.IO;

namespace SymTensorFast.ML;

/// <summary>Predicts from one row's values: a matrix or its triangle, and then the covariates. Threads may share it.</summary>
internal sealed class Scorer(SymmetricModel model, PackedOrder? triangle)
{
    private const string Whole = "Whole";

    /// <summary>Stacks of one subject, which take a triangle.</summary>
    private readonly ConcurrentBag<SymmetricStack> _idle = [];

    /// <summary>Reads what <see cref="ToText"/> wrote.</summary>
    public static Scorer Parse(ReadOnlySpan<char> text)
    {
        int lineEnd = text.IndexOf('\n');
        ReadOnlySpan<char> layout = text[..lineEnd];
        using var json = new MemoryStream(Encoding.UTF8.GetBytes(text[lineEnd..].ToString()));
        return new Scorer((SymmetricModel)SavedModel.Read(json).Model, layout is Whole ? null : Enum.Parse<PackedOrder>(layout));
    }

    /// <summary>A line that names the layout, and then model.json.</summary>
    public string ToText()
    {
        using var json = new MemoryStream();
        new SavedModel(model).Write(json);
        return $"{triangle?.ToString() ?? Whole}\n{Encoding.UTF8.GetString(json.ToArray())}";
    }

    public double Predict(ReadOnlySpan<float> values)
    {
        int entries = Math.Max(0, values.Length - model.CovariateEffects.Length);
        if (triangle is not { } order)
        {
            return model.PredictOne(values[..entries], values[entries..]);
        }

        SymmetricStack one = _idle.TryTake(out SymmetricStack? idle) ? idle : new SymmetricStack(1, model.Regions);
        one.SetTriangle(0, values[..entries], order, allowMissing: true);
        double[] covariates = [.. values[entries..]];
        double predicted = 0;
        model.Predict(one, covariates, new Span<double>(ref predicted));
        _idle.Add(one);
        return predicted;
    }
}
