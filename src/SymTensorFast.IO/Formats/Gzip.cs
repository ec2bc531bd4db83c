using System.Buffers.Binary;
using System.IO.Compression;

namespace SymTensorFast.IO;

/// <summary>Unpacks gzip.</summary>
internal static class Gzip
{
    public static bool IsPacked(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    public static byte[] Head(ByteSource packed, int most)
    {
        using var gzip = new GZipStream(packed.OpenStream(), CompressionMode.Decompress);
        byte[] head = new byte[most];
        return head[..gzip.ReadAtLeast(head, most, throwOnEndOfStream: false)];
    }

    public static ByteSource Unpack(ByteSource packed)
    {
        byte[] trailer = packed.ReadBytes(packed.Length - 8, 8);
        uint crc = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        uint size = BinaryPrimitives.ReadUInt32LittleEndian(trailer.AsSpan(4));
        using Stream input = packed.OpenStream();
        using var gzip = new GZipStream(input, CompressionMode.Decompress);
        ByteSource unpacked = Spool.Copy(gzip, input);

        // The framework ends a truncated stream without a word. The trailer describes the last of one or more members.
        if (size != (uint)unpacked.Length && (size > unpacked.Length || unpacked.Crc32(unpacked.Length - size) != crc))
        {
            unpacked.Dispose();
            throw ContentException.Damaged("its gzip stream does not end as it should");
        }

        return unpacked;
    }
}
