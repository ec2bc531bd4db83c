using PureHDF.Filters;

namespace SymTensorFast.IO;

/// <summary>Unpacks the chunks of h5py's compression="lzf", which PureHDF does not know.</summary>
internal sealed class LzfFilter : IH5Filter
{
    /// <summary>The longest copy is 264 bytes, and takes 3 to write.</summary>
    private const int BestRatio = 88;

    /// <summary>A filter may have added its checksum to a chunk.</summary>
    private const int Slack = 64;

    public ushort FilterId => 32000;

    public string Name => "lzf";

    public Memory<byte> Filter(FilterInfo info)
    {
        long most = Math.Min((long)info.ChunkSize + Slack, (long)info.Buffer.Length * BestRatio);
        Limits.RequireMemory(most);
        byte[] chunk = new byte[most];
        return chunk.AsMemory(0, Unpack(info.Buffer.Span, chunk));
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException("LZF is only read.");

    /// <summary>
    /// A byte's top three bits are 0 before a run of literals, and else the length of a copy from what is unpacked already.
    /// </summary>
    private static int Unpack(ReadOnlySpan<byte> packed, Span<byte> chunk)
    {
        int read = 0;
        int written = 0;
        while (read < packed.Length)
        {
            int control = packed[read++];
            int length = control >> 5;
            if (length == 0)
            {
                packed.Slice(read, control + 1).CopyTo(chunk[written..]);
                read += control + 1;
                written += control + 1;
                continue;
            }

            length += length == 7 ? packed[read++] : 0;
            int distance = ((control & 31) << 8) + packed[read++] + 1;

            // A byte at a time, since a copy may overlap itself.
            for (int end = written + length + 2; written < end; written++)
            {
                chunk[written] = chunk[written - distance];
            }
        }

        return written;
    }
}
