namespace SymTensorFast.Execution;

/// <summary>
/// A thread's arena, and its share of the thread limit. <see cref="For"/> divides that share among the items, so
/// folds and the passes inside them nest without exceeding it. Unlike <see cref="Parallel"/>, it allocates nothing.
/// </summary>
internal sealed class Worker : IDisposable
{
    private readonly List<Helper> _helpers = [];
    private readonly Batch _batch = new();

    public Arena Arena { get; } = new();

    public int Threads { get; set; } = 1;

    public CancellationToken Cancellation { get; set; }

    /// <summary>The fiber that this worker runs on, if any.</summary>
    public Fiber? Fiber { get; init; }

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

        _batch.Begin(count, body);
        while (_helpers.Count < lanes)
        {
            _helpers.Add(new Helper(_batch));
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

        _batch.Drain(_helpers[0].Worker);
        for (int lane = 1; lane < lanes; lane++)
        {
            _helpers[lane].Finish();
        }

        _batch.End(Cancellation);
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

    private sealed class Helper(Batch batch) : IThreadPoolWorkItem, IDisposable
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
                batch.Drain(Worker);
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
