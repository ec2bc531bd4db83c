using SymTensorFast.Execution;

namespace SymTensorFast;

/// <summary>Scratch memory to reuse across fits, one fit at a time. It never changes a result.</summary>
public sealed class Workspace : IDisposable
{
    private readonly Lock _inUse = new();
    private readonly Worker _worker = new();
    private bool _disposed;

    /// <summary>Frees the memory, after any fit that is using it has ended.</summary>
    public void Dispose()
    {
        lock (_inUse)
        {
            _disposed = true;
            _worker.Dispose();
        }
    }

    internal T Run<T>(int maxThreads, Func<Worker, T> job, CancellationToken cancellation)
    {
        if (maxThreads < 0)
        {
            throw new InputException(
                InputProblem.InvalidOption, $"The thread limit is {maxThreads}. Give 1 or more, or 0 for one a core.");
        }

        if (!_inUse.TryEnter())
        {
            throw new InvalidOperationException("This workspace is in use by another fit. Give each thread its own.");
        }

        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            _worker.Threads = maxThreads == 0 ? Environment.ProcessorCount : maxThreads;
            _worker.Cancellation = cancellation;
            using Arena.Scope scope = _worker.Arena.Open();
            return job(_worker);
        }
        finally
        {
            _worker.OnEvaluation = null;
            _inUse.Exit();
        }
    }
}
