using System.Buffers;
using Microsoft.Win32.SafeHandles;

namespace SymTensorFast.IO;

/// <summary>Collects bytes of unknown length: in memory while they are few, then in a file that deletes itself.</summary>
internal sealed class Spool(long expected = 0) : IDisposable
{
    private const int MemoryBytes = 16 << 20;

    private byte[]? _memory = ArrayPool<byte>.Shared.Rent((int)Math.Clamp(expected, 256, MemoryBytes));
    private SafeFileHandle? _file;
    private int _pending;
    private long _written;

    public long Length => _written + _pending;

    /// <summary>Copies a stream to its end.</summary>
    /// <param name="stream">The bytes.</param>
    /// <param name="packed">What <paramref name="stream"/> unpacks, if it does, so that a bomb is stopped early.</param>
    /// <param name="most">How many bytes the file claims; one more is refused.</param>
    public static ByteSource Copy(Stream stream, Stream? packed = null, long most = long.MaxValue)
    {
        using var spool = new Spool();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 17);
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            spool.Write(buffer.AsSpan(0, count));
            Limits.RequireUnpackable(packed?.Position ?? spool.Length, spool.Length);
            if (spool.Length > most)
            {
                throw ContentException.Damaged("a part unpacks to more than it claims");
            }
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return spool.Finish();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        ObjectDisposedException.ThrowIf(_memory is null, this);
        long needed = (long)_pending + bytes.Length;
        if (needed > MemoryBytes)
        {
            Spill(_memory.AsSpan(0, _pending));
            _pending = 0;
            Spill(bytes);
            return;
        }

        if (needed > _memory.Length)
        {
            Pool.Grow(ref _memory, _pending, (int)needed);
        }

        bytes.CopyTo(_memory.AsSpan(_pending));
        _pending += bytes.Length;
    }

    /// <summary>Hands over what was written. Nothing more may be written.</summary>
    public ByteSource Finish()
    {
        ObjectDisposedException.ThrowIf(_memory is null, this);
        if (_file is null)
        {
            var inMemory = new MemoryBytes(_memory, _pending);
            _memory = null;
            return inMemory;
        }

        Spill(_memory.AsSpan(0, _pending));
        var onDisk = new FileBytes(_file);
        _file = null;
        return onDisk;
    }

    public void Dispose()
    {
        _file?.Dispose();
        if (_memory is not null)
        {
            ArrayPool<byte>.Shared.Return(_memory);
            _memory = null;
        }
    }

    private static SafeFileHandle CreateFile()
    {
        // Made readable by its owner alone, since it holds subjects' data.
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        }

        // Unlinked at once, so that not even a killed process leaves it behind.
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite);
        File.Delete(path);
        return handle;
    }

    private void Spill(ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_file ??= CreateFile(), bytes, _written);
            _written += bytes.Length;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new ContentException(
                $"It cannot be unpacked into {Path.GetTempPath()} ({fault.Message}). Free space there, or set TMPDIR.");
        }
    }
}
