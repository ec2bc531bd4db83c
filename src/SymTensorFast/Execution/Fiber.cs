namespace SymTensorFast.Execution;

/// <summary>
/// Work that can stop halfway and go on later. It has a thread for its stack, but runs only while another thread waits in
/// <see cref="Resume"/>, so it counts against no limit on threads.
/// </summary>
internal sealed class Fiber : IDisposable
{
    private readonly SemaphoreSlim _resumed = new(0);
    private readonly SemaphoreSlim _paused = new(0);
    private readonly Worker _worker;
    private readonly Thread _thread;
    private Batch? _batch;
    private bool _isAbandoned;

    public Fiber()
    {
        _worker = new Worker { Fiber = this };
        _thread = new Thread(Serve) { IsBackground = true, Name = "SymTensorFast fiber" };
        _thread.Start();
    }

    /// <summary>In its scheduler's unit of cost. Anything less is done before another fiber would have woken.</summary>
    public long LeastWorthPausing { get; init; }

    /// <summary>What the work has stopped for; null unless it is halfway.</summary>
    public object? Request { get; private set; }

    /// <summary>The work is to drain a batch. It begins at the next <see cref="Resume"/>.</summary>
    public void Assign(Batch batch) => _batch = batch;

    /// <summary>Lends a worker's threads to the work, until it pauses or ends.</summary>
    public void Resume(Worker lender)
    {
        _worker.Threads = lender.Threads;
        _worker.Cancellation = lender.Cancellation;
        Switch();
    }

    /// <summary>For the work itself to call.</summary>
    public void Pause(object request)
    {
        Request = request;
        _paused.Release();
        _resumed.Wait();
        Request = null;
        if (_isAbandoned)
        {
            throw new OperationCanceledException();
        }
    }

    /// <summary>Unwinds work that is halfway, so that it lets go of what it holds.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        while (Request is not null)
        {
            Switch();
        }

        _isAbandoned = false;
        _batch = null;
    }

    public void Dispose()
    {
        Abandon();
        _resumed.Release();
        _thread.Join();
        _worker.Dispose();
        _resumed.Dispose();
        _paused.Dispose();
    }

    private void Switch()
    {
        _resumed.Release();
        _paused.Wait();
    }

    private void Serve()
    {
        for (_resumed.Wait(); _batch is { } batch; _resumed.Wait())
        {
            using (_worker.Arena.Open())
            {
                batch.Drain(_worker);
            }

            _paused.Release();
        }
    }
}
