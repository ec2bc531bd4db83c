using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>Intel oneMKL, whose thread count can be set for one thread alone.</summary>
internal sealed unsafe class MklLibrary(nint handle, string path) : LapackLibrary(handle, path)
{
    public const string VersionSymbol = "MKL_Get_Version_String";

    // The mixed-case symbol takes its argument by value; the lower-case one is Fortran's and takes a pointer.
    private readonly delegate* unmanaged<int, int> _setLocalThreads =
        (delegate* unmanaged<int, int>)Export(handle, "MKL_Set_Num_Threads_Local");

    public override string Name => "mkl";

    public override string Version { get; } = ReadVersion(handle);

    public override bool ProductsDependOnAlignment => true;

    public override int EnterSingleThreaded() => _setLocalThreads(1);

    public override void LeaveSingleThreaded(int hostThreads) => _ = _setLocalThreads(hostThreads);

    private static string ReadVersion(nint library)
    {
        const int Capacity = 256;
        byte* text = stackalloc byte[Capacity];
        ((delegate* unmanaged<byte*, int, void>)Export(library, VersionSymbol))(text, Capacity - 1);
        return Marshal.PtrToStringUTF8((nint)text)!.Trim();
    }
}
