using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SymTensorFast.IO;

/// <summary>The bytes of an open file, which this object owns.</summary>
internal sealed class FileBytes(SafeFileHandle handle) : ByteSource
{
    private readonly Lock _gate = new();
    private MemoryMappedViewAccessor? _view;

    public override long Length { get; } = RandomAccess.GetLength(handle);

    /// <summary>A pipe is copied first, since it can be read only once.</summary>
    public static ByteSource Open(string path)
    {
        // Excel keeps a table that it shows open for writing.
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            return new FileBytes(handle);
        }
        catch (NotSupportedException)
        {
            using var pipe = new FileStream(handle, FileAccess.Read, bufferSize: 0);
            return Spool.Copy(pipe);
        }
    }

    public override void Read(long offset, Span<byte> destination)
    {
        Require(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            int count = RandomAccess.Read(handle, destination, offset);
            offset += count > 0 ? count : throw ContentException.Damaged("it shrank while it was read");
            destination = destination[count..];
        }
    }

    /// <summary>Through a mapping, since a system call for each element would be a hundred times slower.</summary>
    public override unsafe void Gather(long offset, long stride, int size, Span<byte> destination)
    {
        Require(offset, (((destination.Length / size) - 1) * stride) + size);
        SafeBuffer view;
        lock (_gate)
        {
            view = (_view ??= Map()).SafeMemoryMappedViewHandle;
        }

        byte* start = null;
        view.AcquirePointer(ref start);
        for (int i = 0; i < destination.Length; i += size, offset += stride)
        {
            new ReadOnlySpan<byte>(start + offset, size).CopyTo(destination[i..]);
        }

        view.ReleasePointer();
    }

    /// <summary>A read-only view of the whole file, which stays valid after this object is disposed.</summary>
    public MemoryMappedViewAccessor Map()
    {
        using var file = MemoryMappedFile.CreateFromFile(
            handle, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        return file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
    }

    public override void Dispose()
    {
        _view?.Dispose();
        handle.Dispose();
    }
}
