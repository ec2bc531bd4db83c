using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>
/// The steps between files and predictions: the model's transform, unless a store has had it, and the
/// comparison with the training data, on whichever side of the transform those were described.
/// </summary>
internal sealed class PredictionChain
{
    private readonly ReadJob _job;
    private readonly TransformingSink? _transforming;
    private readonly EdgeComparison? _comparison;
    private readonly ISubjectSink _first;

    public PredictionChain(SavedModel saved, ReadJob job, ISubjectSink last)
    {
        _job = job;
        _first = last;
        MatrixTransform transform = saved.Model.Basics.Transform;
        MatrixTransform stored = TransformedReading.Stored(job.Source);
        if (saved.TrainingEdges is { IsTransformed: true } after)
        {
            _first = _comparison = new EdgeComparison(after, undoesFisherZ: false, _first);
        }

        if (transform.IsDueAfter(stored))
        {
            bool fisherZ = transform.FisherZ || (transform.IsSpectral && TransformedReading.HoldsFisherZ(job));
            _first = _transforming = new TransformingSink(job, transform with { FisherZ = fisherZ }, _first);
        }

        if (saved.TrainingEdges is { IsTransformed: false } before && stored.IsNone)
        {
            _first = _comparison = new EdgeComparison(before, undoesFisherZ: transform.IsSpectral, _first);
        }
    }

    /// <summary>After <see cref="Run"/>: how the subjects are unlike the training data, if they are.</summary>
    public string? Warning => _comparison?.Warning(_job.IdOf);

    public ReadReport Run()
    {
        ReadReport report = _job.Run(_first);
        _transforming?.Flush();
        return report;
    }
}
