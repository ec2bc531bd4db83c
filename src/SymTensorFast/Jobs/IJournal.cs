namespace SymTensorFast.Jobs;

/// <summary>
/// Keeps the results of one job's finished tasks, so that an interrupted run can resume. One thread calls at a time.
/// </summary>
internal interface IJournal
{
    /// <summary>The results that were kept under this fingerprint, by task. Those of any other are discarded.</summary>
    IReadOnlyDictionary<int, double[]> Open(ReadOnlySpan<byte> fingerprint);

    void Append(int task, ReadOnlySpan<double> result);
}
