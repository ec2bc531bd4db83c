using System.Numerics;
using System.Numerics.Tensors;

namespace SymTensorFast.Execution;

/// <summary>
/// A sum of vectors over subjects, on every thread and rank. Chunks are added in order within a block, and blocks pair by pair.
/// Both depend only on the subjects, so the bits depend on neither threads nor ranks.
/// </summary>
internal abstract unsafe class SubjectSum
{
    /// <summary>Few enough that a single-precision sum within a chunk stays accurate.</summary>
    private const int MostSubjectsInChunk = 256;

    private readonly Action<int, Worker> _runChunk;
    private Blocks _blocks = new([0, 0]);
    private int _chunksInBlock;
    private Buffer<double> _total;

    /// <summary>Row k is the sum of 2^k blocks, while it waits for that of the next 2^k.</summary>
    private Buffer<double> _waiting;

    private volatile int _added;

    protected SubjectSum() => _runChunk = RunChunk;

    /// <summary>Adds up the terms of some subjects, or of some panels of them.</summary>
    protected void Sum(Blocks blocks, Span<double> total, Worker worker, int mostInChunk = MostSubjectsInChunk)
    {
        using Arena.Scope scope = worker.Arena.Open();
        int largest = 1;
        for (int block = 0; block < blocks.Count; block++)
        {
            largest = Math.Max(largest, blocks.Starts[block + 1] - blocks.Starts[block]);
        }

        // One block is all the work that threads have to share, and a power of two shares evenly.
        _chunksInBlock = (largest + mostInChunk - 1) / mostInChunk;
        _chunksInBlock = blocks.Count == 1 ? (int)BitOperations.RoundUpToPowerOf2((uint)_chunksInBlock) : _chunksInBlock;
        _blocks = blocks;
        _waiting = worker.Arena.TakeDirty<double>(int.Log2(blocks.OwnCount) * total.Length);
        _added = 0;
        total.Clear();
        fixed (double* start = total)
        {
            _total = new Buffer<double>(start, total.Length);
            blocks.Threads(worker).For(blocks.OwnCount * _chunksInBlock, _runChunk);
        }

        blocks.Ranks?.Add(total);
    }

    /// <summary>Adds the terms of some consecutive subjects to <paramref name="sum"/>, which starts at zero.</summary>
    protected abstract void AddChunk(int first, int count, Buffer<double> sum, Arena arena);

    private void RunChunk(int chunk, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        (int block, int part) = Math.DivRem(chunk, _chunksInBlock);
        int start = _blocks.Starts[_blocks.FirstOwn + block];
        long size = _blocks.Starts[_blocks.FirstOwn + block + 1] - start;
        int first = start + (int)(size * part / _chunksInBlock);
        int end = start + (int)(size * (part + 1) / _chunksInBlock);
        Buffer<double> sum = default;
        try
        {
            sum = worker.Arena.Take<double>(_total.Length);
            if (end > first)
            {
                AddChunk(first, end - first, sum, worker.Arena);
            }
        }
        finally
        {
            // Even a failed chunk must take its turn, or the later ones would wait for ever.
            AddInTurn(chunk, sum);
        }
    }

    private void AddInTurn(int chunk, ReadOnlySpan<double> sum)
    {
        if (_total.Length == 0)
        {
            return;
        }

        SpinWait wait = default;
        while (_added != chunk)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        TensorPrimitives.Add(_total.Span[..sum.Length], sum, _total);
        if ((chunk + 1) % _chunksInBlock == 0)
        {
            EndBlock(chunk / _chunksInBlock);
        }

        _added = chunk + 1;
    }

    /// <summary>Pairs a block's sum with those that wait, as a binary counter carries.</summary>
    private void EndBlock(int block)
    {
        int level = 0;
        for (; ((block >> level) & 1) == 1; level++)
        {
            TensorPrimitives.Add<double>(_total, _waiting.Row(level, _total.Length), _total);
        }

        if (block + 1 < _blocks.OwnCount)
        {
            _total.Span.CopyTo(_waiting.Row(level, _total.Length));
            _total.Span.Clear();
        }
    }
}
