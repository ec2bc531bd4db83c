using System.Buffers;

namespace SymTensorFast.IO;

/// <summary>The first <paramref name="length"/> bytes of an array from the shared pool, which this object returns.</summary>
internal sealed class MemoryBytes(byte[] rented, int length) : ByteSource
{
    private byte[]? _bytes = rented;

    public override long Length => length;

    private byte[] Bytes => _bytes ?? throw new ObjectDisposedException(nameof(MatrixSource));

    public override void Read(long offset, Span<byte> destination)
    {
        Require(offset, destination.Length);
        Bytes.AsSpan((int)offset, destination.Length).CopyTo(destination);
    }

    public override void Gather(long offset, long stride, int size, Span<byte> destination)
    {
        Require(offset, (((destination.Length / size) - 1) * stride) + size);
        byte[] bytes = Bytes;
        for (int i = 0; i < destination.Length; i += size, offset += stride)
        {
            bytes.AsSpan((int)offset, size).CopyTo(destination[i..]);
        }
    }

    public override void Dispose()
    {
        if (Interlocked.Exchange(ref _bytes, null) is { } bytes)
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }
}
