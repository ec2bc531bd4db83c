using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>OpenBLAS. Each of its three builds needs its own way of staying on the calling thread.</summary>
internal sealed unsafe class OpenBlasLibrary : LapackLibrary
{
    public const string VersionSymbol = "openblas_get_config";

    private readonly Build _build;
    private readonly delegate* unmanaged<int> _getThreads;
    private readonly delegate* unmanaged<int, void> _setThreads;
    private readonly ProcessThreadLimit _processLimit;
    private readonly Lock _serialCalls = new();

    public OpenBlasLibrary(nint handle, string path)
        : base(handle, path)
    {
        Version = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export(handle, VersionSymbol))())!.Trim();
        _build = (Build)((delegate* unmanaged<int>)Export(handle, "openblas_get_parallel"))();

        // Windows does not look up symbols in a library's dependencies, so there the process-wide setting has to do.
        if (_build == Build.OpenMP && !NativeLibrary.TryGetExport(handle, "omp_set_num_threads", out _))
        {
            _build = Build.Threaded;
        }

        bool openMP = _build == Build.OpenMP;
        _getThreads = (delegate* unmanaged<int>)Export(handle, openMP ? "omp_get_max_threads" : "openblas_get_num_threads");
        _setThreads = (delegate* unmanaged<int, void>)Export(handle, openMP ? "omp_set_num_threads" : "openblas_set_num_threads");
        _processLimit = new ProcessThreadLimit(() => Threads, threads => Threads = threads);
    }

    /// <summary>The values of <c>openblas_get_parallel</c>.</summary>
    private enum Build
    {
        /// <summary>No threads, and no locks around its buffers unless it was compiled with them: calls take turns.</summary>
        Serial,

        /// <summary>One thread count for the whole process.</summary>
        Threaded,

        /// <summary>Follows OpenMP's count, which each calling thread has for itself.</summary>
        OpenMP,
    }

    public override string Name => "openblas";

    public override string Version { get; }

    /// <summary>It copies the operands into panels of its own.</summary>
    public override bool ProductsDependOnAlignment => false;

    /// <summary>How many threads a call from this thread would use.</summary>
    public int Threads
    {
        get => _getThreads();
        set => _setThreads(value);
    }

    public override int EnterSingleThreaded()
    {
        switch (_build)
        {
            case Build.Serial:
                _serialCalls.Enter();
                return 1;
            case Build.OpenMP:
                int hostThreads = Threads;
                Threads = 1;
                return hostThreads;
            default:
                _processLimit.Enter();
                return 1;
        }
    }

    public override void LeaveSingleThreaded(int hostThreads)
    {
        switch (_build)
        {
            case Build.Serial:
                _serialCalls.Exit();
                break;
            case Build.OpenMP:
                Threads = hostThreads;
                break;
            default:
                _processLimit.Leave();
                break;
        }
    }
}
