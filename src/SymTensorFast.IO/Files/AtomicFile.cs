using System.Text;

namespace SymTensorFast.IO;

/// <summary>
/// A file that appears whole or not at all: it is written under a hidden name beside its place, and renamed by
/// <see cref="Commit"/>. Disposed before that, it leaves nothing, and an earlier file stays as it was.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string _temporary;
    private readonly FileStream _stream;
    private bool _sealed;

    /// <summary>Makes the folder if need be.</summary>
    /// <exception cref="InputException">Nothing can be written there.</exception>
    public AtomicFile(string path)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw Refuse.File(path, "This is a folder, and the name of a file is needed. Choose another name.");
        }

        try
        {
            var target = new FileInfo(path);
            Target = (target.LinkTarget is null ? target : target.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            if (!OperatingSystem.IsWindows() && Target.StartsWith("/dev/", StringComparison.Ordinal)
                && Target.LastIndexOf('/') == 4)
            {
                // Renaming would replace the device itself.
                throw Refuse.File(path, "This is a device, and the name of a file is needed. Choose another name.");
            }

            string folder = Directory.CreateDirectory(Path.GetDirectoryName(Target)!).FullName;
            _temporary = Path.Combine(folder, $".{Path.GetRandomFileName()}.partial");
            _stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Refuse.Input(
                InputProblem.InvalidFile,
                $"{path}: Nothing can be written there ({fault.Message}). Choose another place.", fault);
        }
    }

    public string Target { get; }

    /// <summary>Seekable. A full disk is an <see cref="IOException"/>, from here or from <see cref="Seal"/>.</summary>
    public Stream Stream => _stream;

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>UTF-8 without a byte-order mark, with line feeds.</summary>
    public void WriteText(Action<TextWriter> write)
    {
        using var writer = new StreamWriter(_stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }

    /// <summary>Puts the bytes on the disk. Seal all files that belong together before the first is committed.</summary>
    public void Seal()
    {
        if (!_sealed)
        {
            _stream.Flush(flushToDisk: true);
            _stream.Dispose();
            _sealed = true;
        }
    }

    public void Commit()
    {
        Seal();
        File.Move(_temporary, Target, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        catch (IOException)
        {
            // The last buffer did not fit on the disk, and the file is being thrown away.
        }

        File.Delete(_temporary);
    }
}
