using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>Finds and loads oneMKL and OpenBLAS. A loaded library stays for the life of the process.</summary>
internal static unsafe class LapackLoader
{
    private static readonly string[] MklRootFolders = ["lib", "lib/intel64", "bin", "redist/intel64"];

    public static string[] MklFileNames =>
        OperatingSystem.IsWindows() ? ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.dll"]
        : OperatingSystem.IsMacOS() ? ["libmkl_rt.2.dylib", "libmkl_rt.dylib"]
        : ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so"];

    // Homebrew keeps OpenBLAS off the loader's path, because macOS has a BLAS of its own.
    public static string[] OpenBlasFileNames =>
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ?
        [
            "libopenblas.0.dylib", "libopenblas.dylib",
            "/opt/homebrew/opt/openblas/lib/libopenblas.dylib", "/usr/local/opt/openblas/lib/libopenblas.dylib",
        ]
        : ["libopenblas.so.0", "libopenblasp.so.0", "libopenblas.so"];

    /// <summary>Looks under <paramref name="mklRoot"/>, then beside the application, then on the loader's path.</summary>
    public static LapackLibrary? FindMkl(string? mklRoot, out string failure)
    {
        var folders = new List<string>();
        if (!string.IsNullOrEmpty(mklRoot))
        {
            foreach (string folder in MklRootFolders)
            {
                folders.Add(Path.Combine(mklRoot, folder));
            }
        }

        folders.Add(AppContext.BaseDirectory);
        return Find(MklFileNames, folders, out failure);
    }

    public static LapackLibrary? FindOpenBlas(out string failure) =>
        Find(OpenBlasFileNames, [AppContext.BaseDirectory], out failure);

    /// <summary>Loads one file, and tells from its symbols which library it is.</summary>
    public static LapackLibrary? Load(string path, out string failure)
    {
        try
        {
            return Bind(NativeLibrary.Load(path), path, out failure);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The runtime puts the system loader's own reason last, after a paragraph of advice.
            failure = $"{path} did not load ({error.Message.TrimEnd().Split('\n')[^1].Trim()})";
            return null;
        }
    }

    private static LapackLibrary? Find(string[] names, List<string> folders, out string failure)
    {
        string? firstFailure = null;
        foreach (string folder in folders)
        {
            foreach (string name in names)
            {
                string path = Path.Combine(folder, name);
                if (File.Exists(path))
                {
                    if (Load(path, out failure) is { } library)
                    {
                        return library;
                    }

                    firstFailure ??= failure;
                }
            }
        }

        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
            {
                if (Bind(handle, name, out failure) is { } library)
                {
                    return library;
                }

                firstFailure ??= failure;
            }
        }

        failure = firstFailure ?? $"none of {string.Join(", ", names)} could be loaded";
        return null;
    }

    private static LapackLibrary? Bind(nint handle, string name, out string failure)
    {
        failure = "";
        string cause = BitConverter.IsLittleEndian ? "it is neither oneMKL nor OpenBLAS" : "this machine is big-endian";
        try
        {
            if (NativeLibrary.TryGetExport(handle, MklLibrary.VersionSymbol, out nint symbol))
            {
                return new MklLibrary(handle, PathOf(symbol) ?? name);
            }

            if (BitConverter.IsLittleEndian && NativeLibrary.TryGetExport(handle, OpenBlasLibrary.VersionSymbol, out symbol))
            {
                return new OpenBlasLibrary(handle, PathOf(symbol) ?? name);
            }
        }
        catch (EntryPointNotFoundException error)
        {
            cause = error.Message;
        }

        NativeLibrary.Free(handle);
        failure = $"{name} cannot be used ({cause})";
        return null;
    }

    /// <summary>The file that holds a symbol, where the system has <c>dladdr</c> to tell.</summary>
    private static string? PathOf(nint symbol)
    {
        // Dl_info is four pointers, of which the first is the file's name.
        nint* info = stackalloc nint[4];
        return NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr)
            && ((delegate* unmanaged<nint, nint*, int>)dladdr)(symbol, info) != 0
            ? Marshal.PtrToStringUTF8(info[0])
            : null;
    }
}
