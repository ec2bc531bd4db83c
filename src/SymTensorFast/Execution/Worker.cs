using System.Runtime.ExceptionServices;

namespace SymTensorFast.Execution;

/// <summary>
/// A thread's arena, and its share of the thread limit. <see cref="For"/> divides that share among the items, so
/// folds and the passes inside them nest without exceeding it. Unlike <see cref="Parallel"/>, it allocates nothing.
/// </summary>
internal sealed class Worker : IDisposable
{
    private readonly List<Helper> _helpers = [];
    private readonly Lock _failureLock = new();
    private Action<int, Worker>? _body;
    private int _count;
    private int _next;
    private (int Item, ExceptionDispatchInfo Error)? _failure;

    public Arena Arena { get; } = new();

    public int Threads { get; set; } = 1;

    public CancellationToken Cancellation { get; set; }

    /// <summary>Told of each evaluation of an objective on this worker's own thread.</summary>
    public Action? OnEvaluation { get; set; }

    /// <summary>Runs every item, starting them in order. The body must use the worker that it is given.</summary>
    public void For(int count, Action<int, Worker> body, int mostAtOnce = int.MaxValue)
    {
        int lanes = Math.Min(Math.Min(count, mostAtOnce), Threads);
        if (lanes <= 1)
        {
            for (int item = 0; item < count; item++)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(item, this);
            }

            return;
        }

        _body = body;
        _count = count;
        _next = 0;
        _failure = null;
        while (_helpers.Count < lanes)
        {
            _helpers.Add(new Helper(this));
        }

        for (int lane = lanes - 1; lane >= 0; lane--)
        {
            Worker worker = _helpers[lane].Worker;
            worker.Threads = (Threads + lane) / lanes;
            worker.Cancellation = Cancellation;
            if (lane > 0)
            {
                _helpers[lane].Start();
            }
        }

        Drain(_helpers[0].Worker);
        for (int lane = 1; lane < lanes; lane++)
        {
            _helpers[lane].Finish();
        }

        _body = null;
        _failure?.Error.Throw();
        Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>As <see cref="For"/>, collecting a result an item.</summary>
    public T[] Map<T>(int count, Func<int, Worker, T> body)
    {
        var results = new T[count];
        For(count, (item, worker) => results[item] = body(item, worker));
        return results;
    }

    public void Dispose()
    {
        Arena.Dispose();
        _helpers.ForEach(helper => helper.Dispose());
        _helpers.Clear();
    }

    private void Drain(Worker worker)
    {
        while (!Cancellation.IsCancellationRequested && Interlocked.Increment(ref _next) - 1 is int item && item < _count)
        {
            try
            {
                _body!(item, worker);
            }
            catch (Exception error)
            {
                lock (_failureLock)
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

    private sealed class Helper(Worker owner) : IThreadPoolWorkItem, IDisposable
    {
        private readonly ManualResetEventSlim _done = new(initialState: false, spinCount: 1000);
        private bool _invited;

        public Worker Worker { get; } = new();

        public void Start()
        {
            _done.Reset();
            Volatile.Write(ref _invited, true);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            if (Interlocked.Exchange(ref _invited, false))
            {
                owner.Drain(Worker);
                _done.Set();
            }
        }

        /// <summary>Withdraws an invitation that was not taken up, so that a busy thread pool never holds the caller.</summary>
        public void Finish()
        {
            if (!Interlocked.Exchange(ref _invited, false))
            {
                _done.Wait();
            }
        }

        // The event holds no handle, and the pool thread may still be returning from Set.
        public void Dispose() => Worker.Dispose();
    }
}
