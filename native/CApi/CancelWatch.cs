namespace SymTensorFast.CApi;

/// <summary>Turns the caller's flag into a cancellation. It is polled, since a signal handler can only set one.</summary>
internal sealed unsafe class CancelWatch : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    private readonly CancellationTokenSource _source = new();
    private readonly ManualResetEventSlim _finished = new();
    private readonly Thread? _watcher;
    private readonly int* _flag;

    /// <param name="flag">Null if the caller never cancels.</param>
    public CancelWatch(int* flag)
    {
        _flag = flag;
        if (flag is not null)
        {
            Poll();
            _watcher = new Thread(Watch) { IsBackground = true };
            _watcher.Start();
        }
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Waits for the watcher, since the flag may be freed once the call returns.</summary>
    public void Dispose()
    {
        _finished.Set();
        _watcher?.Join();
        _finished.Dispose();
        _source.Dispose();
    }

    private void Watch()
    {
        while (!_finished.Wait(Interval))
        {
            Poll();
        }
    }

    private void Poll()
    {
        if (Volatile.Read(ref *_flag) != 0)
        {
            _source.Cancel();
        }
    }
}
