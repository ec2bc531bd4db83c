using SymTensorFast.Jobs;

namespace SymTensorFast.Tests.Jobs;

internal sealed class MemoryJournal : IJournal
{
    private byte[] _fingerprint = [];

    public Dictionary<int, double[]> Results { get; } = [];

    public IReadOnlyDictionary<int, double[]> Open(ReadOnlySpan<byte> fingerprint)
    {
        if (!fingerprint.SequenceEqual(_fingerprint))
        {
            _fingerprint = fingerprint.ToArray();
            Results.Clear();
        }

        return new Dictionary<int, double[]>(Results);
    }

    public void Append(int task, ReadOnlySpan<double> result) => Results.Add(task, result.ToArray());
}
