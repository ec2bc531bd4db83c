using System.Diagnostics;

namespace SymTensorFast.Native;

/// <summary>
/// Holds a library's process-wide thread count at 1 while any of our calls is inside, then restores the host's.
/// </summary>
internal sealed class ProcessThreadLimit(Func<int> getThreads, Action<int> setThreads)
{
    private readonly Lock _gate = new();
    private int _callsInside;
    private int _hostThreads;

    public void Enter()
    {
        lock (_gate)
        {
            _callsInside++;
            if (_callsInside > 1)
            {
                return;
            }

            _hostThreads = getThreads();
            if (_hostThreads != 1)
            {
                setThreads(1);
            }
        }
    }

    public void Leave()
    {
        lock (_gate)
        {
            Debug.Assert(_callsInside > 0, "A call left that never entered.");
            _callsInside--;
            if (_callsInside == 0 && _hostThreads != 1)
            {
                setThreads(_hostThreads);
            }
        }
    }
}
