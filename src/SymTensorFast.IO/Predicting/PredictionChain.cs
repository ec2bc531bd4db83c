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
    private readonly Recognition? _recognition;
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
            _recognition = Recognise(saved, ref _first);
        }

        if (transform.IsDueAfter(stored))
        {
            bool fisherZ = transform.FisherZ || (transform.IsSpectral && TransformedReading.HoldsFisherZ(job));
            _first = _transforming = new TransformingSink(job, transform with { FisherZ = fisherZ }, _first);
        }

        if (saved.TrainingEdges is { IsTransformed: false } before && stored.IsNone)
        {
            _first = _comparison = new EdgeComparison(before, undoesFisherZ: transform.IsSpectral, _first);
            _recognition = Recognise(saved, ref _first);
        }
    }

    /// <summary>After <see cref="Run"/>: how the subjects are unlike the training data, if they are.</summary>
    public string? Warning => _comparison?.Warning(_job.IdOf);

    /// <summary>After <see cref="Run"/>: the positions of training subjects; null if that cannot be told.</summary>
    public HashSet<int>? Recognised => _recognition?.Positions;

    public ReadReport Run()
    {
        ReadReport report = _job.Run(_first);
        _transforming?.Flush();
        return report;
    }

    private static Recognition? Recognise(SavedModel saved, ref ISubjectSink first)
    {
        Recognition? recognition = saved.TrainingSubjects is { } training ? new Recognition(training, first) : null;
        first = recognition ?? first;
        return recognition;
    }
}
