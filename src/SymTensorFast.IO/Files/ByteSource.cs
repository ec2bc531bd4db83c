namespace SymTensorFast.IO;

/// <summary>Bytes that any number of threads may read at any offset, whether they lie in a file or were unpacked.</summary>
internal abstract class ByteSource : IDisposable
{
    public abstract long Length { get; }

    /// <summary>Fills <paramref name="destination"/>, or refuses the file as cut short.</summary>
    public abstract void Read(long offset, Span<byte> destination);

    /// <summary>Reads elements of <paramref name="size"/> bytes that start <paramref name="stride"/> bytes apart.</summary>
    public abstract void Gather(long offset, long stride, int size, Span<byte> destination);

    public abstract void Dispose();

    public byte[] ReadBytes(long offset, long count)
    {
        Require(offset, count);
        Limits.RequireMemory(count);
        byte[] bytes = count <= Array.MaxLength ? new byte[count] : throw ContentException.Damaged("a part claims over 2 GB");
        Read(offset, bytes);
        return bytes;
    }

    public byte[] Head(int most) => ReadBytes(0, Math.Min(most, Length));

    /// <summary>The checksum that zip and gzip keep, from <paramref name="offset"/> to the end.</summary>
    public uint Crc32(long offset)
    {
        var crc = new System.IO.Hashing.Crc32();
        crc.Append(OpenStream(offset, Length - offset));
        return crc.GetCurrentHashAsUInt32();
    }

    public Stream OpenStream() => OpenStream(0, Length);

    public Stream OpenStream(long offset, long length)
    {
        Require(offset, length);
        return new ByteSourceStream(this, offset, length);
    }

    public void Require(long offset, long count)
    {
        if (offset < 0 || count < 0 || count > Length - offset)
        {
            throw ContentException.Damaged($"it has {Length} bytes, but claims {count} after byte {offset}");
        }
    }
}
