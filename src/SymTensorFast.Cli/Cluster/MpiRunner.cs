using SymTensorFast.Execution;
using SymTensorFast.IO;
using SymTensorFast.Jobs;
using SymTensorFast.Native;

namespace SymTensorFast.Cli.Cluster;

/// <summary>Ends the command of a rank other than 0, which has no results to write.</summary>
internal sealed class RankRetiredException : Exception;

/// <summary>
/// Rank 0 keeps the journal and hands out tasks, one at a time, to its own threads and to the other ranks'. A message to it
/// begins with a task's number, followed by the result, or with one of the negative codes. Its answer is the next task.
/// </summary>
internal sealed class MpiRunner(MpiLibrary mpi, IJournal? journal, IProgress<double>? progress) : JobRunner(journal, progress)
{
    private const int NoTask = -1;
    private const int Hello = -2;
    private const int Goodbye = -3;

    private readonly Lock _asking = new();

    public override double[][] Run(Job job, Worker worker)
    {
        if (mpi.Rank == 0)
        {
            return base.Run(job, worker);
        }

        mpi.Send(Greeting(job), 0);
        Work(job, (task, result) => Ask([task, .. result], worker.Cancellation), worker);
        mpi.Send([Goodbye], 0);
        throw new RankRetiredException();
    }

    protected override void Execute(Job job, int[] pending, Action<int, double[]> finish, Worker worker)
    {
        int handedOut = 0;
        int Exchange(int task, double[] result)
        {
            if (task != NoTask)
            {
                finish(task, result);
            }

            int count = Interlocked.Increment(ref handedOut);
            return count <= pending.Length ? pending[count - 1] : NoTask;
        }

        double[] greeting = Greeting(job);
        Task serving =
            Task.Factory.StartNew(() => Serve(greeting, Exchange, worker.Cancellation), TaskCreationOptions.LongRunning);
        Work(job, (task, result) => serving.IsFaulted ? NoTask : Exchange(task, result), worker);
        serving.GetAwaiter().GetResult();
    }

    private static double[] Greeting(Job job) => [Hello, job.Tasks, .. Fingerprint.Of(job.Describe).Select(part => (double)part)];

    /// <summary>Each thread trades its last result for the next task, until there is none.</summary>
    private static void Work(Job job, Func<int, double[], int> exchange, Worker worker)
    {
        bool failed = false;
        worker.For(Math.Min(worker.Threads, job.MostAtOnce), (_, lane) =>
        {
            try
            {
                int task = exchange(NoTask, []);
                while (task != NoTask && !Volatile.Read(ref failed))
                {
                    using Arena.Scope scope = lane.Arena.Open();
                    task = exchange(task, job.Compute(task, lane));
                }
            }
            catch
            {
                Volatile.Write(ref failed, true);
                throw;
            }
        });
    }

    private int Ask(double[] message, CancellationToken cancellation)
    {
        lock (_asking)
        {
            mpi.Send(message, 0);
            return (int)Receive(cancellation).Message[0];
        }
    }

    private void Serve(double[] greeting, Func<int, double[], int> exchange, CancellationToken cancellation)
    {
        int working = mpi.Size - 1;
        while (working > 0)
        {
            switch (Receive(cancellation))
            {
                case (int rank, [Hello, ..] theirs) when !theirs.SequenceEqual(greeting):
                    throw Refuse.Option(
                        $"Rank {rank} has other data, options or another build than rank 0. Give every rank the same.");
                case (_, [Goodbye]):
                    working--;
                    break;
                case (int rank, [>= NoTask and double task, .. double[] result]):
                    mpi.Send([exchange((int)task, result)], rank);
                    break;
            }
        }
    }

    private (int Rank, double[] Message) Receive(CancellationToken cancellation)
    {
        while (true)
        {
            // A library may need several calls to notice a message.
            for (int attempt = 0; attempt < 4; attempt++)
            {
                if (mpi.TryReceive() is { } received)
                {
                    return received;
                }
            }

            cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(1);
        }
    }
}
