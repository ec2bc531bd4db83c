using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Losses;

/// <summary>
/// Runs fits side by side, each on a fiber, so that they share their passes. A fit goes on until it needs a long pass; when all
/// are waiting, one read serves those whose needs are alike. Solvers know nothing of it.
/// </summary>
/// <param name="leastLines">A pass over fewer is made at once, alone.</param>
/// <remarks>On one thread the order of all work is fixed, as ranks need.</remarks>
internal sealed class PassScheduler(long leastLines) : IDisposable
{
    private readonly TeamPicker _teams = new();
    private readonly Stack<Fiber> _idle = [];

    /// <summary>The fibers that have work, from the oldest.</summary>
    private readonly List<(Fiber Fiber, Call Call)> _busy = [];
    private readonly List<Fiber> _waiting = [];
    private readonly List<Fiber> _ready = [];
    private readonly List<Fiber> _running = [];

    /// <summary>
    /// Null if the panels of these subjects would have too few lines. A pass over half as many is worth waiting for.
    /// </summary>
    public static PassScheduler? TryCreate(TensorStack stack, long leastLines) =>
        (long)stack.Subjects * stack.Layout.PaddedLength / Panel.Lanes >= leastLines ? new PassScheduler(leastLines / 2) : null;

    /// <summary>As <see cref="Worker.For"/>, for one item or more, of which none may wait for another.</summary>
    /// <remarks>If the worker is on another scheduler's fiber, the items join those of that scheduler.</remarks>
    public void For(int count, Action<int, Worker> body, Worker worker, int mostAtOnce = int.MaxValue)
    {
        // With more threads than a team has models, several teams keep them busy.
        int teams = (worker.Threads + TeamProducts.Models - 1) / TeamProducts.Models;
        var call = new Call(new Batch(), worker.Fiber)
        {
            Fibers = Math.Min(Math.Min(count, mostAtOnce), teams * TeamProducts.Models),
        };
        call.Batch.Begin(count, body);
        if (worker.Fiber is { } fiber)
        {
            fiber.Pause(call);
        }
        else
        {
            Run(call, worker);
        }

        call.Batch.End(worker.Cancellation);
    }

    public void Dispose()
    {
        while (_idle.TryPop(out Fiber? fiber))
        {
            fiber.Dispose();
        }
    }

    private void Run(Call first, Worker worker)
    {
        Action<int, Worker> resume = (index, lane) => _running[index].Resume(lane);
        try
        {
            for (Start(first); _busy.Count > 0; _running.Clear())
            {
                if (_ready.Count == 0)
                {
                    _teams.Serve(_waiting, _ready, worker);
                }

                _running.AddRange(_ready);
                _ready.Clear();
                worker.For(_running.Count, resume);
                foreach (Fiber fiber in _running)
                {
                    Settle(fiber);
                }
            }
        }
        finally
        {
            AbandonAll();
        }
    }

    private void Start(Call call)
    {
        for (int i = 0; i < call.Fibers; i++)
        {
            Fiber fiber = _idle.Count > 0 ? _idle.Pop() : new Fiber { LeastWorthPausing = leastLines };
            fiber.Assign(call.Batch);
            _busy.Add((fiber, call));
            _ready.Add(fiber);
        }
    }

    /// <summary>Acts on what a fiber has stopped for.</summary>
    private void Settle(Fiber fiber)
    {
        switch (fiber.Request)
        {
            case PanelPass:
                _waiting.Add(fiber);
                break;
            case Call call:
                Start(call);
                break;
            default:
                Retire(fiber);
                break;
        }
    }

    private void Retire(Fiber fiber)
    {
        int place = _busy.FindIndex(busy => busy.Fiber == fiber);
        Call call = _busy[place].Call;
        _busy.RemoveAt(place);
        _idle.Push(fiber);
        if (--call.Fibers == 0 && call.Caller is { } caller)
        {
            _ready.Add(caller);
        }
    }

    /// <summary>The youngest first, since they use the memory of their callers.</summary>
    private void AbandonAll()
    {
        for (int i = _busy.Count - 1; i >= 0; i--)
        {
            _busy[i].Fiber.Abandon();
            _idle.Push(_busy[i].Fiber);
        }

        _busy.Clear();
        _waiting.Clear();
        _ready.Clear();
        _running.Clear();
    }

    /// <summary>One call of <see cref="For"/>, and the fiber that waits for its end, if any.</summary>
    private sealed record Call(Batch Batch, Fiber? Caller)
    {
        /// <summary>How many work on it.</summary>
        public int Fibers { get; set; }
    }
}
