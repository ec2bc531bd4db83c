using System.Numerics;
using System.Numerics.Tensors;

namespace SymTensorFast.Execution;

/// <summary>
/// A sum of vectors over subjects, on every thread that the worker has. The chunks depend only on the number of
/// subjects and are added in order, so the bits do not depend on the threads.
/// </summary>
internal abstract unsafe class SubjectSum
{
    /// <summary>Few enough that a single-precision sum within a chunk stays accurate.</summary>
    private const int MostSubjectsInChunk = 256;

    private readonly Action<int, Worker> _runChunk;
    private double* _total;
    private int _length;
    private int _subjects;
    private int _chunks;
    private volatile int _added;

    protected SubjectSum() => _runChunk = RunChunk;

    /// <summary>Adds up the terms of some subjects, or of some panels of them.</summary>
    protected void Sum(int subjects, Span<double> total, Worker worker, int mostInChunk = MostSubjectsInChunk)
    {
        total.Clear();
        fixed (double* start = total)
        {
            _total = start;
            _length = total.Length;
            _subjects = subjects;
            _added = 0;
            _chunks = (int)BitOperations.RoundUpToPowerOf2((uint)((subjects + mostInChunk - 1) / mostInChunk));
            worker.For(_chunks, _runChunk);
        }
    }

    /// <summary>Adds the terms of some consecutive subjects to <paramref name="sum"/>, which starts at zero.</summary>
    protected abstract void AddChunk(int first, int count, Buffer<double> sum, Arena arena);

    private void RunChunk(int chunk, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        int first = (int)((long)_subjects * chunk / _chunks);
        int end = (int)((long)_subjects * (chunk + 1) / _chunks);
        Buffer<double> sum = default;
        try
        {
            sum = worker.Arena.Take<double>(_length);
            AddChunk(first, end - first, sum, worker.Arena);
        }
        finally
        {
            // Even a failed chunk must take its turn, or the later ones would wait for ever.
            AddInTurn(chunk, sum);
        }
    }

    private void AddInTurn(int chunk, ReadOnlySpan<double> sum)
    {
        if (_length == 0)
        {
            return;
        }

        SpinWait wait = default;
        while (_added != chunk)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        var total = new Span<double>(_total, sum.Length);
        TensorPrimitives.Add(total, sum, total);
        _added = chunk + 1;
    }
}
