using SymTensorFast.Execution;

namespace SymTensorFast.Jobs;

/// <summary>Runs a job's unfinished tasks on the threads of this process.</summary>
/// <param name="journal">Where finished tasks are kept; null to keep none.</param>
/// <param name="progress">Gets the share of the tasks that are done, from any thread but never from two at once.</param>
internal class JobRunner(IJournal? journal = null, IProgress<double>? progress = null)
{
    /// <summary>How many tasks of the last job came from the journal.</summary>
    public int Resumed { get; private set; }

    /// <summary>Every task's result, in order.</summary>
    public virtual double[][] Run(Job job, Worker worker)
    {
        double[][] results = new double[job.Tasks][];
        if (journal is not null)
        {
            byte[] fingerprint = Fingerprint.Of(job.Describe);
            foreach ((int task, double[] result) in journal.Open(fingerprint).Where(kept => kept.Key < job.Tasks))
            {
                results[task] = result;
            }
        }

        int[] pending = [.. Enumerable.Range(0, job.Tasks).Where(task => results[task] is null)];
        Resumed = job.Tasks - pending.Length;
        int done = Resumed;
        progress?.Report(done / Math.Max(1.0, job.Tasks));
        var turn = new Lock();
        Execute(job, pending, Finish, worker);
        return results;

        void Finish(int task, double[] result)
        {
            lock (turn)
            {
                results[task] = result;
                journal?.Append(task, result);
                done++;
                progress?.Report((double)done / job.Tasks);
            }
        }
    }

    /// <summary>
    /// Has each pending task computed, here or elsewhere, and passes its result to <paramref name="finish"/> in any order.
    /// </summary>
    protected virtual void Execute(Job job, int[] pending, Action<int, double[]> finish, Worker worker) =>
        worker.For(
            pending.Length,
            (index, lane) =>
            {
                using Arena.Scope scope = lane.Arena.Open();
                finish(pending[index], job.Compute(pending[index], lane));
            },
            job.MostAtOnce);
}
