namespace SymTensorFast.Cli.Output;

/// <summary>Tells whether two names lead to one file: by links, mounts, or a file system that ignores case.</summary>
internal sealed class FileIdentity
{
    private readonly FileInfo _file;

    private FileIdentity(string path, FileInfo file)
    {
        Name = path;
        _file = file;
    }

    /// <summary>As the user wrote it.</summary>
    public string Name { get; }

    /// <summary>Null unless there is such a file.</summary>
    public static FileIdentity? Of(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var file = new FileInfo(path);
        file = file.Attributes.HasFlag(FileAttributes.ReparsePoint) ? new FileInfo(Resolve(path)) : file;
        return file.Exists ? new FileIdentity(path, file) : null;
    }

    /// <summary>The full path without any link in it. The file need not exist.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), links: 40);

    public bool IsSameAs(FileIdentity other) =>
        _file.Length == other._file.Length
        && _file.LastWriteTimeUtc == other._file.LastWriteTimeUtc
        && (Resolve(Name) == Resolve(other.Name) || SharesLockWith(other));

    private static string Resolve(string path, int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent || links == 0)
        {
            return path;
        }

        string folder = Resolve(parent, links);
        string real = Path.Combine(folder, Path.GetFileName(path));
        return new FileInfo(real).LinkTarget is { } target ? Resolve(Path.GetFullPath(target, folder), links - 1) : real;
    }

    /// <summary>.NET does not tell a file's inode, but a file that is held alone cannot be opened under any name.</summary>
    private bool SharesLockWith(FileIdentity other)
    {
        try
        {
            using var alone = File.OpenHandle(_file.FullName, FileMode.Open, FileAccess.Read, FileShare.None);
            using var again = File.OpenHandle(other._file.FullName, FileMode.Open, FileAccess.Read, FileShare.Read);
            return false;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
