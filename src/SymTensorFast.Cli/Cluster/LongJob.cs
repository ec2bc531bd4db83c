using SymTensorFast.IO;
using SymTensorFast.Jobs;

namespace SymTensorFast.Cli.Cluster;

/// <summary>Work that keeps its finished tasks in the output folder, and that the ranks share under MPI.</summary>
internal sealed class LongJob(Invocation run, string folder) : IDisposable
{
    private readonly FileJournal _journal = new(Path.Combine(folder, $"{run.Parsed.CommandResult.Command.Name}.journal"));

    public T Run<T>(string label, Func<JobRunner, T> work)
    {
        (T result, int resumed) = run.Terminal.WithProgress(label, progress =>
        {
            JobRunner runner = run.Mpi is { } mpi ? new MpiRunner(mpi, _journal, progress) : new JobRunner(_journal, progress);
            T outcome = work(runner);
            return (outcome, runner.Resumed);
        });
        if (resumed > 0)
        {
            run.Terminal.Print($"Resumed after {Wording.Count(resumed, "finished task")}.");
        }

        return result;
    }

    /// <summary>Call once the results are written.</summary>
    public void Complete() => _journal.Delete();

    public void Dispose() => _journal.Dispose();
}
