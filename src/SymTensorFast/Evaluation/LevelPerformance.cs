using SymTensorFast.Evaluation;

namespace SymTensorFast;

/// <summary>How well the model predicted the subjects of one level, such as a site.</summary>
public sealed class LevelPerformance
{
    private readonly MetricSamples? _samples;

    internal LevelPerformance(int level, int subjects, MetricSamples? samples, string? note)
    {
        Level = level;
        Subjects = subjects;
        Note = note;
        _samples = samples;
    }

    /// <summary>Its label in <see cref="EvaluationOptions.Levels"/>.</summary>
    public int Level { get; }

    /// <summary>How many subjects have it.</summary>
    public int Subjects { get; }

    /// <summary>Why some metrics or all are not defined, such as "one class" or "too few subjects"; else null.</summary>
    public string? Note { get; }

    /// <summary>One metric among these subjects. R² is against their own variance.</summary>
    public Estimate Score(Metric metric) => _samples?.Estimate(metric) ?? new(double.NaN, double.NaN, double.NaN);
}
