using System.Runtime.ExceptionServices;

namespace SymTensorFast.Execution;

/// <summary>Numbered items, which several workers take in order until none is left or one has failed.</summary>
internal sealed class Batch
{
    private readonly Lock _lock = new();
    private Action<int, Worker>? _body;
    private int _count;
    private int _next;
    private (int Item, ExceptionDispatchInfo Error)? _failure;

    public void Begin(int count, Action<int, Worker> body)
    {
        _body = body;
        _count = count;
        _next = 0;
        _failure = null;
    }

    /// <summary>It throws nothing, and stops early if the worker is cancelled.</summary>
    public void Drain(Worker worker)
    {
        while (!worker.Cancellation.IsCancellationRequested && Interlocked.Increment(ref _next) - 1 is int item && item < _count)
        {
            try
            {
                _body!(item, worker);
            }
            catch (Exception error)
            {
                lock (_lock)
                {
                    // The earliest item's error is the one that a single thread would have met.
                    Volatile.Write(ref _next, _count);
                    if (_failure is not { } earlier || item < earlier.Item)
                    {
                        _failure = (item, ExceptionDispatchInfo.Capture(error));
                    }
                }
            }
        }
    }

    /// <summary>Once every worker has stopped, throws whatever kept an item from being done.</summary>
    public void End(CancellationToken cancellation)
    {
        _body = null;
        _failure?.Error.Throw();
        cancellation.ThrowIfCancellationRequested();
    }
}
