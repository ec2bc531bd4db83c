using System.Runtime.ExceptionServices;

namespace SymTensorFast.IO;

/// <summary>
/// Produces items on several threads, and consumes them one at a time and in order. So results, warnings and the first
/// error are the same on any number of threads, and only a few items are held at once.
/// </summary>
internal static class OrderedWork
{
    private const int ItemsAheadPerThread = 3;

    public static void Run<T>(
        int count, int threads, Func<int, T> produce, Action<int, T> consume, CancellationToken cancellation)
        where T : class
    {
        threads = Math.Min(threads, count);
        var run = new Progression<T>(count, ItemsAheadPerThread * threads, produce, consume, cancellation);
        var helpers = new Thread[threads - 1];
        for (int i = 0; i < helpers.Length; i++)
        {
            helpers[i] = new Thread(run.Work) { IsBackground = true };
            helpers[i].Start();
        }

        run.Work();
        Array.ForEach(helpers, helper => helper.Join());
        run.Failure?.Throw();
    }
}

/// <summary>The state that the threads of one <see cref="OrderedWork"/> share.</summary>
file sealed class Progression<T>(
    int count, int window, Func<int, T> produce, Action<int, T> consume, CancellationToken cancellation)
    where T : class
{
    /// <summary>A ring of finished items and faults, which is also the monitor.</summary>
    private readonly object?[] _finished = new object?[window];
    private int _started;
    private int _consumed;
    private bool _consuming;

    public ExceptionDispatchInfo? Failure { get; private set; }

    public void Work()
    {
        while (Take() is >= 0 and int index)
        {
            object result;
            try
            {
                cancellation.ThrowIfCancellationRequested();
                result = produce(index);
            }
            catch (Exception fault)
            {
                result = ExceptionDispatchInfo.Capture(fault);
            }

            lock (_finished)
            {
                _finished[index % window] = result;
            }

            Drain();
        }
    }

    private int Take()
    {
        lock (_finished)
        {
            while (Failure is null && _started < count && _started - _consumed >= window)
            {
                Monitor.Wait(_finished);
            }

            return Failure is null && _started < count ? _started++ : -1;
        }
    }

    private void Drain()
    {
        while (true)
        {
            object result;
            lock (_finished)
            {
                if (_consuming || Failure is not null || _finished[_consumed % window] is not { } next)
                {
                    return;
                }

                result = next;
                _finished[_consumed % window] = null;
                _consuming = true;
            }

            ExceptionDispatchInfo? failure = result as ExceptionDispatchInfo ?? Consume((T)result);
            lock (_finished)
            {
                Failure = failure;
                _consuming = false;
                _consumed++;
                Monitor.PulseAll(_finished);
            }
        }
    }

    private ExceptionDispatchInfo? Consume(T item)
    {
        try
        {
            consume(_consumed, item);
            return null;
        }
        catch (Exception fault)
        {
            return ExceptionDispatchInfo.Capture(fault);
        }
    }
}
