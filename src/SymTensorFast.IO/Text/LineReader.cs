using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace SymTensorFast.IO;

/// <summary>The lines of a text file as bytes, with any line ending, in a buffer no larger than the longest line needs.</summary>
internal sealed class LineReader : IDisposable
{
    private readonly ByteSource _source;
    private readonly ByteSource? _converted;
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
    private long _offset;
    private int _start;
    private int _end;

    public LineReader(ByteSource source)
    {
        if (TextEncoding.Wide(source.Head(8)) is { } wide)
        {
            using Stream narrow = Encoding.CreateTranscodingStream(source.OpenStream(), wide, Encoding.UTF8);
            _converted = Spool.Copy(narrow);
        }

        _source = _converted ?? source;
        Rewind();
    }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read ended the file without a line ending.</summary>
    public bool EndedBare { get; private set; }

    public void Rewind()
    {
        _start = 0;
        _end = 0;
        Number = 0;
        _offset = _source.Head(3) is [0xEF, 0xBB, 0xBF] ? 3 : 0;
    }

    /// <summary>The line is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = _buffer.AsSpan(_start, _end - _start);
            int ending = rest.IndexOfAny((byte)'\n', (byte)'\r');
            bool atEnd = _offset == _source.Length;

            // A line feed may yet follow a carriage return at the end of the buffer.
            if (ending >= 0 && (ending + 1 < rest.Length || atEnd))
            {
                line = rest[..ending];
                _start += ending + (rest[ending..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
                Number++;
                EndedBare = false;
                return true;
            }

            if (atEnd)
            {
                // DOS ends a file with Ctrl-Z.
                line = rest is [.. var text, 0x1A] ? text : rest;
                _start = _end;
                Number += line.IsEmpty ? 0 : 1;
                EndedBare = !line.IsEmpty;
                return EndedBare;
            }

            Fill();
        }
    }

    public void Dispose()
    {
        _converted?.Dispose();
        ArrayPool<byte>.Shared.Return(_buffer);
    }

    private void Fill()
    {
        Array.Copy(_buffer, _start, _buffer, 0, _end - _start);
        _end -= _start;
        _start = 0;
        if (_end >= Limits.LineBytes)
        {
            throw new ContentException(
                $"Line {Number + 1} is longer than the limit of {Limits.LineBytes >> 20} MB. Save the data as .npy instead.");
        }

        if (_end == _buffer.Length)
        {
            Pool.Grow(ref _buffer, _end, 4 * _end);
        }

        Span<byte> fresh = _buffer.AsSpan(_end, (int)Math.Min(_buffer.Length - _end, _source.Length - _offset));
        _source.Read(_offset, fresh);
        if (fresh.Contains((byte)0))
        {
            throw new ContentException(
                "It has zero bytes, so it is not text, and it is in none of the binary formats that are read (.npy, .npz, "
                + ".mat, HDF5, CIFTI-2, .xlsx, Parquet, .sts). Export it in one of those, or as CSV.");
        }

        _offset += fresh.Length;
        _end += fresh.Length;
    }
}
