using System.Runtime.InteropServices;

namespace SymTensorFast.Native;

/// <summary>Finds and loads oneMKL and OpenBLAS. A loaded library stays for the life of the process.</summary>
internal static unsafe class LapackLoader
{
    private static readonly string[] MklRootFolders = ["lib", "lib/intel64", "bin", "redist/intel64"];
    private static readonly string[] CondaFolders = ["lib", "Library/bin"];

    public static string[] MklFileNames => ForThisSystem(
        windows: ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll", "mkl_rt.dll"],
        mac: ["libmkl_rt.2.dylib", "libmkl_rt.1.dylib", "libmkl_rt.dylib"],
        linux: ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"]);

    // Homebrew keeps OpenBLAS off the loader's path, because macOS has a BLAS of its own.
    // Fedora's plain name is its serial build, on which parallel folds take turns; the "p" is its threaded one.
    public static string[] OpenBlasFileNames => ForThisSystem(
        windows: ["libopenblas.dll", "openblas.dll"],
        mac:
        [
            "libopenblas.0.dylib", "libopenblas.dylib",
            "/opt/homebrew/opt/openblas/lib/libopenblas.dylib", "/usr/local/opt/openblas/lib/libopenblas.dylib",
        ],
        linux: ["libopenblasp.so.0", "libopenblas.so.0", "libopenblas.so"]);

    /// <summary>Looks in <see cref="MklFolders"/>, and then on the loader's path.</summary>
    public static LapackLibrary? FindMkl(string? mklRoot, out string failure, string? condaPrefix = null) =>
        Find(MklFileNames, MklFolders(mklRoot, condaPrefix), out failure);

    /// <summary>Under MKLROOT, beside the application, and in the active conda environment.</summary>
    public static string[] MklFolders(string? mklRoot, string? condaPrefix) =>
        [.. Under(mklRoot, MklRootFolders), AppContext.BaseDirectory, .. Under(condaPrefix, CondaFolders)];

    /// <summary>The files that exist, in the order in which they are tried.</summary>
    public static IEnumerable<string> FilesIn(string[] folders, string[] names) =>
        folders.SelectMany(folder => Under(folder, names)).Where(File.Exists);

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

    private static string[] ForThisSystem(string[] windows, string[] mac, string[] linux)
    {
        if (OperatingSystem.IsWindows())
        {
            return windows;
        }

        return OperatingSystem.IsMacOS() ? mac : linux;
    }

    private static IEnumerable<string> Under(string? root, string[] names) =>
        string.IsNullOrEmpty(root) ? [] : names.Select(name => Path.Combine(root, name));

    private static LapackLibrary? Find(string[] names, string[] folders, out string failure)
    {
        string? firstFailure = null;
        foreach (string path in FilesIn(folders, names))
        {
            if (Load(path, out failure) is { } library)
            {
                return library;
            }

            firstFailure ??= failure;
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
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr))
        {
            return null;
        }

        // Dl_info is four pointers, of which the first is the file's name.
        nint* info = stackalloc nint[4];
        int found = ((delegate* unmanaged<nint, nint*, int>)dladdr)(symbol, info);
        return found == 0 ? null : Marshal.PtrToStringUTF8(info[0]);
    }
}
