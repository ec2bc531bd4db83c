using SymTensorFast.Data;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>Transforms subjects in parallel, a batch at a time, and passes them on in order.</summary>
internal sealed class TransformingSink(ReadJob job, MatrixTransform transform, ISubjectSink next) : ISubjectSink
{
    /// <summary>Enough work for a batch to outweigh starting its threads.</summary>
    private const int BatchEntries = 1 << 20;

    private readonly List<int> _positions = [];
    private double[][] _rows = [];
    private Layout? _layout;

    /// <summary>Whether to throw <see cref="FisherZFoundException"/> at a subject that shows z values.</summary>
    public bool WatchesForFisherZ { get; init; }

    public void Start(Layout layout)
    {
        transform.Require(layout);
        _layout = layout;
        _positions.Clear();
        _rows = new double[Math.Max(2 * job.Threads, Math.Min(BatchEntries / layout.Length, 4096))][];
        next.Start(layout);
    }

    public void Add(int position, ReadOnlySpan<double> packed)
    {
        if (WatchesForFisherZ && RestoredMatrix.ShowsFisherZ(packed, _layout!.Dimensions[0]))
        {
            throw new FisherZFoundException();
        }

        if (_positions.Count == _rows.Length)
        {
            Flush();
        }

        _rows[_positions.Count] ??= new double[packed.Length];
        packed.CopyTo(_rows[_positions.Count]);
        _positions.Add(position);
    }

    /// <summary>Passes on the subjects that are waiting. Call it after the last one.</summary>
    public void Flush()
    {
        if (_positions.Count > 0)
        {
            OrderedWork.Run(_positions.Count, job.Threads, Apply, (i, row) => next.Add(_positions[i], row), job.Cancellation);
            _positions.Clear();
        }
    }

    private double[] Apply(int index)
    {
        if (transform.TryApply(_rows[index], _layout!) is { } fault)
        {
            throw transform.Refusal(job.IdOf(_positions[index]), fault);
        }

        return _rows[index];
    }
}

/// <summary>A subject shows that the matrices are Fisher z values: a reason to start over.</summary>
internal sealed class FisherZFoundException : Exception;
