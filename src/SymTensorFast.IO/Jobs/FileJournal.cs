using System.Numerics;
using System.Runtime.InteropServices;
using SymTensorFast.Jobs;

namespace SymTensorFast.IO;

/// <summary>
/// A journal in one file: the job's fingerprint, then for each task its number, its length, its values and a checksum.
/// Whatever follows the last sound record, such as one torn by a power cut, is cut off and computed again.
/// </summary>
internal sealed class FileJournal(string path) : IJournal, IDisposable
{
    private const int HeadBytes = 2 * sizeof(int);

    private FileStream? _file;
    private bool _isEmpty;

    private static ReadOnlySpan<byte> Signature => "symtensor journal 1\n"u8;

    /// <exception cref="InputException">The file cannot be written, is something else, or is open in another run.</exception>
    public IReadOnlyDictionary<int, double[]> Open(ReadOnlySpan<byte> fingerprint)
    {
        _file?.Dispose();
        FileStream file = _file = OpenExclusively();
        byte[] expected = [.. Signature, .. fingerprint], found = new byte[expected.Length];
        Dictionary<int, double[]> results = [];
        int start = Math.Min(Signature.Length, file.ReadAtLeast(found, found.Length, throwOnEndOfStream: false));
        if (!Signature.StartsWith(found.AsSpan(0, start)))
        {
            Dispose();
            throw new InputException(
                InputProblem.InvalidFile, $"{path}: This is not a journal, and would be overwritten. Move or delete it.");
        }

        if (file.Length < expected.Length || !found.AsSpan().SequenceEqual(expected))
        {
            file.SetLength(0);
            file.Write(expected);
            file.Flush();
            _isEmpty = true;
            return results;
        }

        long sound = file.Position;
        for (; ReadRecord(file) is var (task, result); sound = file.Position)
        {
            results[task] = result;
        }

        file.SetLength(sound);
        return results;
    }

    public void Append(int task, ReadOnlySpan<double> result)
    {
        FileStream file = _file ?? throw new InvalidOperationException("The journal is not open.");
        _isEmpty = false;
        file.Write(MemoryMarshal.AsBytes([task, result.Length]));
        file.Write(MemoryMarshal.AsBytes(result));
        file.Write(BitConverter.GetBytes(Checksum(task, result)));
        file.Flush();
    }

    /// <summary>Removes the file, once the job's results are safe elsewhere.</summary>
    public void Delete()
    {
        _isEmpty = _file is not null;
        Dispose();
    }

    /// <summary>A journal without a task is not left behind.</summary>
    public void Dispose()
    {
        _file?.Dispose();
        if (_isEmpty)
        {
            File.Delete(path);
        }

        _file = null;
        _isEmpty = false;
    }

    private static (int Task, double[] Result)? ReadRecord(FileStream file)
    {
        long room = file.Length - file.Position - HeadBytes - sizeof(uint);
        if (room < 0)
        {
            return null;
        }

        Span<byte> head = stackalloc byte[HeadBytes];
        file.ReadExactly(head);
        int task = BitConverter.ToInt32(head), length = BitConverter.ToInt32(head[sizeof(int)..]);
        if (task < 0 || length < 0 || length > Math.Min(room, int.MaxValue) / sizeof(double))
        {
            return null;
        }

        double[] result = new double[length];
        file.ReadExactly(MemoryMarshal.AsBytes(result.AsSpan()));
        file.ReadExactly(head[..sizeof(uint)]);
        return BitConverter.ToUInt32(head) == Checksum(task, result) ? (task, result) : null;
    }

    /// <summary>It starts from all ones, so that a run of zeros is not a sound record.</summary>
    private static uint Checksum(int task, ReadOnlySpan<double> result)
    {
        uint sum = BitOperations.Crc32C(BitOperations.Crc32C(uint.MaxValue, (uint)task), (uint)result.Length);
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(result))
        {
            sum = BitOperations.Crc32C(sum, bits);
        }

        return sum;
    }

    private FileStream OpenExclusively()
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                InputProblem.InvalidFile,
                $"{path}: the run's progress cannot be kept here. "
                + $"{error.Message} Wait for any other run to end, or choose another folder.",
                error);
        }
    }
}
