using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SymTensorFast.Execution;

/// <summary>
/// Processes that run the same fit in step, each reading its own subjects. Their number is a power of two. They must make the
/// same
/// calls in the same order, so the fit itself runs on one thread, and only its passes use this object's worker.
/// </summary>
internal abstract class Ranks(int rank, int count, int threads) : IDisposable
{
    public int Rank { get; private set; } = rank;

    public int Count { get; private set; } = count;

    public Worker Worker { get; } = new() { Threads = threads };

    /// <summary>
    /// Adds up every rank's values, pair by pair, as <see cref="SubjectSum"/> adds up blocks. All get the same bits.
    /// </summary>
    public void Add<T>(Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        using Arena.Scope scope = Worker.Arena.Open();
        Span<T> theirs = Worker.Arena.TakeDirty<T>(values.Length);
        for (int distance = 1; distance < Count && !values.IsEmpty; distance *= 2)
        {
            Trade(Rank ^ distance, MemoryMarshal.AsBytes(values), MemoryMarshal.AsBytes(theirs));
            TensorPrimitives.Add(values, theirs, values);
        }
    }

    /// <summary>From now on this process is alone, and reads every subject.</summary>
    public void Part()
    {
        Rank = 0;
        Count = 1;
    }

    public void Dispose() => Worker.Dispose();

    protected abstract void Trade(int partner, ReadOnlySpan<byte> own, Span<byte> theirs);
}
