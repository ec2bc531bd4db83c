using System.Diagnostics;
using System.Numerics;
using SymTensorFast.Native;

namespace SymTensorFast.Execution;

/// <summary>
/// One thread's pool of buffers. They are taken in a stack order and come back when their scope ends, so a loop
/// that has run once runs again without allocating.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private readonly List<(AlignedMemory Memory, long Bytes)> _slots = [];
    private int _taken;

    public Scope Open() => new(this, _taken);

    /// <summary>A zeroed buffer, valid until the innermost open scope ends.</summary>
    public Buffer<T> Take<T>(int length)
        where T : unmanaged
    {
        Buffer<T> buffer = TakeDirty<T>(length);
        buffer.Span.Clear();
        return buffer;
    }

    /// <summary>As <see cref="Take"/>, for a caller that writes every entry before it reads any.</summary>
    public Buffer<T> TakeDirty<T>(int length)
        where T : unmanaged
    {
        Debug.Assert(length >= 0, "A length that overflowed must be caught by its caller.");
        long bytes = (long)length * sizeof(T);
        if (_taken == _slots.Count)
        {
            _slots.Add(Allocate(bytes));
        }
        else if (_slots[_taken].Bytes < bytes)
        {
            // The slot is empty until the new memory is there, since getting it may fail.
            _slots[_taken].Memory.Dispose();
            _slots[_taken] = (_slots[_taken].Memory, -1);
            _slots[_taken] = Allocate(bytes);
        }

        return new Buffer<T>((T*)_slots[_taken++].Memory.Start, length);
    }

    public void Dispose()
    {
        _slots.ForEach(slot => slot.Memory.Dispose());
        _slots.Clear();
    }

    /// <summary>Rounds up so that a growing request settles quickly; pages that are never touched cost nothing.</summary>
    private static (AlignedMemory, long) Allocate(long bytes)
    {
        long rounded = (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Max(bytes, 1024));
        return (new AlignedMemory(rounded, isScratch: true), rounded);
    }

    public readonly ref struct Scope(Arena arena, int taken)
    {
        public void Dispose() => arena._taken = taken;
    }
}
