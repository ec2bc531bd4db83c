using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>Keeps a second run out of a place that one is writing to.</summary>
internal static class OutputLock
{
    /// <summary>
    /// The lock is the system's hold on an open file, not the file's presence, so it ends with the process however that ends.
    /// </summary>
    /// <param name="path">A hidden file, which is removed on disposal.</param>
    /// <param name="output">What the user asked for.</param>
    public static IDisposable Take(string path, string output)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException && File.Exists(path))
        {
            throw Refuse.File(output, "Another run is writing here. Wait for it to end, or choose another --out.");
        }
    }
}
