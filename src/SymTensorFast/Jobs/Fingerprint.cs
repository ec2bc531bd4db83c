using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using SymTensorFast.Data;

namespace SymTensorFast.Jobs;

/// <summary>A hash of all that a job's results depend on, this build of the library included.</summary>
internal sealed class Fingerprint
{
    public const int Bytes = SHA256.HashSizeInBytes;

    private readonly IncrementalHash _hash;

    private Fingerprint(IncrementalHash hash) => _hash = hash;

    public static byte[] Of(Action<Fingerprint> describe)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        describe(new Fingerprint(hash).Add([typeof(Job).Module.ModuleVersionId]));
        return hash.GetHashAndReset();
    }

    /// <summary>The length goes first, so that two lists never run together.</summary>
    public Fingerprint Add<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _hash.AppendData(BitConverter.GetBytes(values.Length));
        _hash.AppendData(MemoryMarshal.AsBytes(values));
        return this;
    }

    public Fingerprint Add(string text) => Add<byte>(Encoding.UTF8.GetBytes(text));

    public Fingerprint Add(Dataset data) => Add(data.Matrices)
        .Add<double>(data.Response)
        .Add<double>(data.Covariates)
        .Add<double>(data.Weights)
        .Add<double>(data.Offset);

    private unsafe Fingerprint Add(TensorStack stack)
    {
        using PackedStorage.Lease lease = stack.Storage.Acquire();
        Add([stack.Subjects, (int)stack.Precision, stack.Layout.Length, .. stack.Dimensions]);
        int words = (int)(stack.Storage.RowBytes / sizeof(int));
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            Add(new ReadOnlySpan<int>(stack.Storage.Row(stack.RowOf(subject)), words));
        }

        return this;
    }
}
