using System.Globalization;
using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>
/// The few MPI calls that sharing work needs, for Open MPI and for the MPICH ABI. Any thread may call; they take turns.
/// A handle is an address in one and an integer in the other, and either fits the register that it is passed in.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    private const string PathVariable = "SYMTENSOR_MPI";
    private const int ThreadSerialized = 2;
    private const int MpichWorld = 0x44000000;
    private const int MpichDouble = 0x4c00080b;
    private const int MpichByte = 0x4c00010d;
    private const int TradeTag = 1;

    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] MpichNames = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "impi.dll"];
    private static readonly string[] RankCountVariables = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

    private readonly Lock _turn = new();
    private readonly nint _library;
    private readonly nint _world;
    private readonly nint _double;
    private readonly nint _byte;
    private readonly nint _sendReceive;
    private readonly bool _isOpenMpi;

    private MpiLibrary(nint library)
    {
        _library = library;
        _isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world);
        _world = _isOpenMpi ? world : MpichWorld;
        _double = _isOpenMpi ? Export("ompi_mpi_double") : MpichDouble;
        _byte = _isOpenMpi ? Export("ompi_mpi_byte") : MpichByte;
        _sendReceive = Export("MPI_Sendrecv");
        int provided, rank, size;
        var start = (delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread");
        Check(start(null, null, ThreadSerialized, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_world, &size));
        Rank = rank;
        Size = size;
        if (provided < ThreadSerialized)
        {
            throw new InputException(InputProblem.InvalidOption, $"This MPI library allows no threads. Use a build that does.");
        }
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Loads and starts the library that belongs to the launcher.</summary>
    /// <exception cref="InputException">There is none, or it is not the launcher's.</exception>
    public static MpiLibrary Start()
    {
        string[] names = NamesToTry();
        nint handle = names.Select(Load).FirstOrDefault(loaded => loaded != 0);
        if (handle == 0)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"--mpi needs an MPI library, and none of {string.Join(", ", names)} could be loaded. Install Open MPI or MPICH "
                + $"(on Debian, openmpi-bin or mpich), load your cluster's module, or set {PathVariable} to the library's path.");
        }

        var library = new MpiLibrary(handle);

        // Under another library's launcher, every process would take itself for the only one and write the results.
        string? launched = RankCountVariables.Select(Environment.GetEnvironmentVariable).FirstOrDefault(text => text is not null);
        if (int.TryParse(launched, CultureInfo.InvariantCulture, out int count) && count > 1 && library.Size == 1)
        {
            throw new InputException(
                InputProblem.InvalidOption,
                $"{count} processes were launched, but the MPI library sees one. "
                + $"Use that library's mpirun, give srun the right --mpi, or set {PathVariable} to the launcher's library.");
        }

        return library;
    }

    public void Send(ReadOnlySpan<double> message, int rank)
    {
        using Lock.Scope turn = _turn.EnterScope();
        fixed (double* start = message)
        {
            var send = (delegate* unmanaged<double*, int, nint, int, int, nint, int>)Export("MPI_Send");
            Check(send(start, message.Length, _double, rank, 0, _world));
        }
    }

    /// <summary>Sends some bytes to a rank, and takes as many from it.</summary>
    public void Trade(int rank, ReadOnlySpan<byte> own, Span<byte> theirs)
    {
        using Lock.Scope turn = _turn.EnterScope();
        int* status = stackalloc int[16];
        fixed (byte* sent = own, received = theirs)
        {
            var trade =
                (delegate* unmanaged<byte*, int, nint, int, int, byte*, int, nint, int, int, nint, int*, int>)_sendReceive;
            Check(trade(sent, own.Length, _byte, rank, TradeTag, received, theirs.Length, _byte, rank, TradeTag, _world, status));
        }
    }

    /// <summary>The next message from any rank, if one has come. A blocking receive would keep a core busy.</summary>
    public (int Rank, double[] Message)? TryReceive()
    {
        using Lock.Scope turn = _turn.EnterScope();
        int* status = stackalloc int[16];
        int arrived, length;
        var probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Export("MPI_Iprobe");
        int anySource = _isOpenMpi ? -1 : -2;
        Check(probe(anySource, 0, _world, &arrived, status));
        if (arrived == 0)
        {
            return null;
        }

        int source = status[_isOpenMpi ? 0 : 2];
        Check(((delegate* unmanaged<int*, nint, int*, int>)Export("MPI_Get_count"))(status, _double, &length));
        double[] message = new double[length];
        fixed (double* start = message)
        {
            var receive = (delegate* unmanaged<double*, int, nint, int, int, nint, int*, int>)Export("MPI_Recv");
            Check(receive(start, length, _double, source, 0, _world, status));
        }

        return (source, message);
    }

    /// <summary>Ends this rank's part. With an exit code other than 0, it ends every rank at once.</summary>
    public void End(int exitCode)
    {
        using Lock.Scope turn = _turn.EnterScope();
        Check(exitCode == 0 || Size == 1
            ? ((delegate* unmanaged<int>)Export("MPI_Finalize"))()
            : ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_world, exitCode));
    }

    private static string[] NamesToTry()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } forced)
        {
            return [forced];
        }

        bool isMpichLauncher = Environment.GetEnvironmentVariable("PMI_RANK") is not null;
        return isMpichLauncher ? [.. MpichNames, .. OpenMpiNames] : [.. OpenMpiNames, .. MpichNames];
    }

    /// <summary>0 unless the name is that of an MPI library.</summary>
    private static nint Load(string name) =>
        NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "MPI_Init_thread", out _) ? handle : 0;

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new IOException($"An MPI call failed with the code {status}. Run the job again: it resumes.");
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);
}
