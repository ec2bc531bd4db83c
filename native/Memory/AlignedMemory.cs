using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>Memory outside the managed heap, aligned to a cache line, of any 64-bit size. It is zeroed unless scratch.</summary>
internal sealed unsafe class AlignedMemory : SafeBuffer
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;
    private const int AdviseNotNeeded = 4;

    private static readonly nint Madvise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? address
            : 0;

    private readonly long _bytes;
    private readonly bool _isScratch;

    /// <param name="bytes">How many.</param>
    /// <param name="isScratch">
    /// Memory that its owner fills, and frees soon. It is not zeroed, and it does not prompt the collector to run.
    /// </param>
    public AlignedMemory(long bytes, bool isScratch = false)
        : base(ownsHandle: true)
    {
        _bytes = Math.Max(bytes, CacheLine);
        int alignment = _bytes >= HugePage ? HugePage : CacheLine;

        // calloc maps large blocks lazily, so pages are zeroed by whichever thread first fills them.
        nuint size = checked((nuint)(_bytes + alignment));
        SetHandle((nint)(isScratch ? NativeMemory.Alloc(size) : NativeMemory.AllocZeroed(size)));
        Initialize(size);
        _isScratch = isScratch;
        if (!isScratch)
        {
            GC.AddMemoryPressure(_bytes);
        }

        Offset = -handle & (alignment - 1);
        Debug.Assert((nint)Start % CacheLine == 0 && Offset < alignment, "The aligned part lies within the block.");

        // Huge pages cut page faults and TLB misses 512-fold. It is only advice, so the result does not matter.
        if (alignment == HugePage && Madvise != 0)
        {
            _ = ((delegate* unmanaged<byte*, nuint, int, int>)Madvise)(Start, (nuint)_bytes, AdviseHugePages);
        }
    }

    /// <summary>The distance from the handle to the first aligned byte.</summary>
    public long Offset { get; }

    /// <summary>The first aligned byte. Valid until this object is disposed or collected.</summary>
    public byte* Start => (byte*)handle + Offset;

    /// <summary>Lets go of the pages of a read-only mapped file. They come back when they are next read.</summary>
    public static void ReleasePages(SafeBuffer mapping)
    {
        if (Madvise != 0)
        {
            var advise = (delegate* unmanaged<nint, nuint, int, int>)Madvise;
            _ = advise(mapping.DangerousGetHandle(), (nuint)mapping.ByteLength, AdviseNotNeeded);
        }
    }

    /// <summary>
    /// Gives back the whole pages within some scratch memory that will not be read again, where the system can.
    /// </summary>
    public static void Discard(void* start, void* end)
    {
        long first = ((long)start + Environment.SystemPageSize - 1) & -Environment.SystemPageSize;
        long bytes = ((long)end & -Environment.SystemPageSize) - first;
        if (Madvise != 0 && bytes > 0)
        {
            _ = ((delegate* unmanaged<nint, nuint, int, int>)Madvise)((nint)first, (nuint)bytes, AdviseNotNeeded);
        }
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free((void*)handle);
        if (!_isScratch)
        {
            GC.RemoveMemoryPressure(_bytes);
        }

        return true;
    }
}
