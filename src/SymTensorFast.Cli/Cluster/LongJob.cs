using SymTensorFast.IO;
using SymTensorFast.Jobs;

namespace SymTensorFast.Cli.Cluster;

/// <summary>Work that keeps its finished tasks in the output folder, and that the ranks share under MPI.</summary>
internal sealed class LongJob(Invocation run, string folder) : IDisposable
{
    private readonly FileJournal _journal = new(Path.Combine(folder, $"{run.Parsed.CommandResult.Command.Name}.journal"));

    public T Run<T>(string label, Func<JobRunner, T> work)
    {
        JobRunner? runner = null;
        T result = run.Terminal.WithProgress(
            label, progress => work(
                runner = run.Mpi is { } mpi ? new MpiRunner(mpi, _journal, progress) : new JobRunner(_journal, progress)));
        if (runner!.Resumed > 0)
        {
            run.Terminal.Print($"Resumed after {Wording.Count(runner.Resumed, "finished task")}.");
        }

        return result;
    }

    /// <summary>Call once the results are written.</summary>
    public void Complete() => _journal.Delete();

    public void Dispose() => _journal.Dispose();
}
