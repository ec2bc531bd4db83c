using System.Runtime.CompilerServices;

namespace SymTensorFast.IO;

/// <summary>Stops a library that follows a damaged file's pointers in a circle, before it hangs or runs out of stack.</summary>
internal sealed class WatchedBytes(ByteSource source) : ByteSource
{
    /// <summary>Each read costs its bytes and a fee. A sound file is read a few times over at most.</summary>
    private const int Fee = 64;

    private long _budget = (16L << 20) + (400 * source.Length);

    public override long Length => source.Length;

    public override void Read(long offset, Span<byte> destination)
    {
        if ((_budget -= Fee + destination.Length) < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw ContentException.Damaged("its parts refer to each other without end");
        }

        source.Read(offset, destination);
    }

    public override void Gather(long offset, long stride, int size, Span<byte> destination) =>
        source.Gather(offset, stride, size, destination);

    public override void Dispose()
    {
        // The source belongs to its file.
    }
}
