using SymTensorFast.Execution;

namespace SymTensorFast.Jobs;

/// <summary>Long work as independent tasks, numbered from 0.</summary>
/// <param name="Tasks">How many there are.</param>
/// <param name="Compute">
/// One task's result. It must depend on the task's number alone: not on other tasks, the threads or the process.
/// </param>
/// <param name="Describe">Adds all that the results depend on. It is called only if results are kept or shared.</param>
internal sealed record Job(int Tasks, Func<int, Worker, double[]> Compute, Action<Fingerprint> Describe)
{
    /// <summary>A limit for tasks that need much memory; each then gets more threads of its own.</summary>
    public int MostAtOnce { get; init; } = int.MaxValue;
}
