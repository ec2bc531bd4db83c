using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using SymTensorFast.Native;

namespace SymTensorFast.Data;

/// <summary>
/// The memory behind a stack and its views: one padded packed row a subject, in native memory, a mapped file or the caller's.
/// </summary>
/// <param name="memory">Owned by this object.</param>
/// <param name="offset">
/// Bytes from the start of <paramref name="memory"/> to the first row. Only a caller's may lie off a cache line.
/// </param>
/// <param name="layout">What a row holds.</param>
/// <param name="precision">The type of each entry.</param>
/// <param name="incomplete">For each row, whether it holds a NaN.</param>
/// <param name="writable">False for a mapping, and for the caller's memory.</param>
internal sealed unsafe class PackedStorage(
    SafeBuffer memory, long offset, Layout layout, Precision precision, bool[] incomplete, bool writable) : IDisposable
{
    /// <summary>How much is read between two releases of pages.</summary>
    private const long WindowBytes = 32 << 20;

    private long _reads;
    private volatile bool _disposed;

    /// <summary>For symmetric matrices.</summary>
    public PackedStorage(SafeBuffer memory, long offset, int regions, Precision precision, bool[] incomplete, bool writable)
        : this(memory, offset, Layout.Symmetric(regions), precision, incomplete, writable)
    {
    }

    public Layout Layout => layout;

    public Precision Precision => precision;

    public bool[] Incomplete => incomplete;

    public bool Writable => writable;

    public long RowBytes { get; } = layout.RowBytes(precision);

    public static long BytesPerRow(int regions, Precision precision) =>
        (long)Triangle.PaddedLength(regions) * (precision == Precision.Double ? sizeof(double) : sizeof(float));

    /// <summary>Only for a mapped file: whether pages that were read in passing are given back, and so never add up.</summary>
    public bool ReleasesPages { get; init; }

    /// <summary>A row that is read in passing. Valid only while a <see cref="Lease"/> is held.</summary>
    public void* Row(int row)
    {
        if (ReleasesPages && Interlocked.Increment(ref _reads) % (1 + (WindowBytes / RowBytes)) == 0)
        {
            AlignedMemory.ReleasePages(memory);
        }

        return KeptRow(row);
    }

    /// <summary>For a long spell without reads: a mapped file's pages go back to the system's cache. It needs a lease.</summary>
    public void Rest()
    {
        if (memory is SafeMemoryMappedViewHandle)
        {
            AlignedMemory.ReleasePages(memory);
        }
    }

    /// <summary>As <see cref="Row"/>, for a row that will be read again and again.</summary>
    public void* KeptRow(int row)
    {
        long start = offset + (row * RowBytes);
        Debug.Assert(!memory.IsClosed, "The memory is freed.");
        Debug.Assert(row >= 0 && (ulong)(start + RowBytes) <= memory.ByteLength, "The row lies outside the memory.");
        return (byte*)memory.DangerousGetHandle() + start;
    }

    /// <summary>Keeps the memory alive, even if another thread disposes the stack meanwhile.</summary>
    public Lease Acquire()
    {
        ObjectDisposedException.ThrowIf(_disposed, typeof(TensorStack));
        bool acquired = false;
        memory.DangerousAddRef(ref acquired);
        return new Lease(memory);
    }

    public void Dispose()
    {
        _disposed = true;
        memory.Dispose();
    }

    public readonly struct Lease(SafeBuffer memory) : IDisposable
    {
        public void Dispose() => memory.DangerousRelease();
    }
}
