using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Pooled, pinned and uncleared doubles that start on a cache line. Dispose exactly once.</summary>
internal readonly unsafe ref struct AlignedScratch
{
    private const int CacheLine = 64;

    private readonly double[] _array;
    private readonly GCHandle _pin;

    public AlignedScratch(int length)
    {
        _array = ArrayPool<double>.Shared.Rent(checked(length + (CacheLine / sizeof(double))));
        _pin = GCHandle.Alloc(_array, GCHandleType.Pinned);
        Start = (double*)((_pin.AddrOfPinnedObject() + CacheLine - 1) & -CacheLine);
        Debug.Assert(Start + length <= (double*)_pin.AddrOfPinnedObject() + _array.Length, "The span lies within the array.");
        Span = new Span<double>(Start, length);
    }

    public double* Start { get; }

    public Span<double> Span { get; }

    public static AlignedScratch CopyOf(ReadOnlySpan<double> values)
    {
        var scratch = new AlignedScratch(values.Length);
        values.CopyTo(scratch.Span);
        return scratch;
    }

    public void Dispose()
    {
        _pin.Free();
        ArrayPool<double>.Shared.Return(_array);
    }
}
