using System.Text.Encodings.Web;
using System.Text.Json;
using SymTensorFast.IO;
using SymTensorFast.Reporting;

namespace SymTensorFast.Cli.Output;

/// <summary>Files that belong together: all are written aside, and moved in only when every one is whole.</summary>
internal sealed class OutputFiles : IDisposable
{
    private readonly string[] _paths;
    private readonly string? _newFolder;
    private readonly IDisposable _lock;
    private readonly Dictionary<string, AtomicFile> _written = [];

    /// <summary>Finds out now, before any work, whether the files can be written, and keeps other runs from them.</summary>
    /// <param name="paths">All that the command may write, in one folder. Those it does not write are removed as stale.</param>
    /// <param name="inputs">Files that must not be replaced.</param>
    public OutputFiles(IEnumerable<string> paths, params IEnumerable<string?> inputs)
        : this([.. paths], folder: null, inputs)
    {
    }

    private OutputFiles(string[] paths, string? folder, IEnumerable<string?> inputs)
    {
        _paths = paths;
        Protect(inputs);
        for (var parent = Directory.GetParent(Path.GetFullPath(paths[0])); parent is { Exists: false }; parent = parent.Parent)
        {
            _newFolder = parent.FullName;
        }

        try
        {
            foreach (string path in _paths)
            {
                new AtomicFile(path).Dispose();
                RequireReplaceable(path);
            }

            _lock = OutputLock.Take(LockPath(folder, paths[0]), folder ?? paths[0]);
        }
        catch
        {
            RemoveNewFolderIfEmpty();
            throw;
        }
    }

    public static OutputFiles InFolder(string folder, string[] names, params IEnumerable<string?> inputs) => File.Exists(folder)
        ? throw Refuse.File(folder, "This is a file, and --out needs a folder here. Choose another name.")
        : new(Array.ConvertAll(names, name => Path.Combine(folder, name)), folder, inputs);

    public IEnumerable<string?> Written => _written.Keys.Select(Path.GetFileName);

    /// <summary>Runs <paramref name="write"/>, and words a full disk in terms of the file that the user asked for.</summary>
    public static T NamingFaults<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (IOException fault)
        {
            // The system's message ends with the hidden name, which would only confuse.
            string cause = fault.Message.Split(" : '")[0].TrimEnd('.');
            throw new IOException($"{path}: It could not be written ({cause}). Make room, or choose another --out.", fault);
        }
    }

    /// <summary>Refuses to replace any of these files, by whatever name it is reached.</summary>
    public void Protect(IEnumerable<string?> inputs)
    {
        FileIdentity[] outputs = [.. _paths.Select(FileIdentity.Of).OfType<FileIdentity>()];
        if (outputs.Length == 0)
        {
            return;
        }

        foreach (FileIdentity input in inputs.OfType<string>().Select(FileIdentity.Of).OfType<FileIdentity>())
        {
            if (Array.Find(outputs, output => output.IsSameAs(input)) is { } same)
            {
                string alias = same.Name == input.Name ? "" : $" ({input.Name})";
                throw Refuse.File(
                    same.Name, $"This is an input of the same command{alias}, and would be lost. Choose another --out.");
            }
        }
    }

    /// <summary>Writes one file aside.</summary>
    /// <param name="name">The last part of one of the paths.</param>
    /// <param name="write">Writes the content.</param>
    public void Write(string name, Action<Stream> write) => Stage(name, file => write(file.Stream));

    public void WriteText(string name, Action<TextWriter> write) => Stage(name, file => file.WriteText(write));

    /// <summary>Writes one object, for people to read too: apostrophes stay as they are.</summary>
    public void WriteJson(string name, Action<Utf8JsonWriter> writeFields) => Write(name, stream =>
    {
        using (var json = new Utf8JsonWriter(
            stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    });

    public void WriteReport(string page, IEnumerable<Figure> figures)
    {
        WriteText(Report.FileName, writer => writer.Write(page));
        foreach (Figure figure in figures)
        {
            WriteText(Figure.FileName(figure.Name), writer => writer.WriteLine(figure.Svg));
        }
    }

    /// <summary>The last moment at which a run can be interrupted: once one file moves in, all do.</summary>
    public void Commit(CancellationToken cancellation)
    {
        Array.ForEach(_paths, RequireReplaceable);
        cancellation.ThrowIfCancellationRequested();
        foreach (string stale in _paths.Except(_written.Keys))
        {
            File.Delete(stale);
        }

        foreach (AtomicFile file in _written.Values)
        {
            file.Commit();
        }
    }

    public void Dispose()
    {
        foreach (AtomicFile file in _written.Values)
        {
            file.Dispose();
        }

        _lock.Dispose();
        RemoveNewFolderIfEmpty();
    }

    /// <summary>Runs that each write one file may share a folder.</summary>
    private static string LockPath(string? folder, string file)
    {
        if (folder is not null)
        {
            return Path.Combine(Path.GetFullPath(folder), ".symtensor.lock");
        }

        // A name may already be about as long as the file system allows.
        string real = FileIdentity.Resolve(file);
        string name = Path.GetFileName(real);
        return Path.Combine(Path.GetDirectoryName(real)!, $".{name[Math.Max(0, name.Length - 200)..]}.lock");
    }

    /// <summary>On Windows, a file that is open in a spreadsheet would stop the moves half way.</summary>
    private static void RequireReplaceable(string path)
    {
        try
        {
            if (OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Refuse.File(path, "It cannot be replaced. Close the program that has it open, or choose another --out.");
        }
    }

    private void Stage(string name, Action<AtomicFile> write)
    {
        string path = _paths.Single(candidate => Path.GetFileName(candidate) == name);
        var file = new AtomicFile(path);
        _written[path] = file;
        NamingFaults(path, () =>
        {
            write(file);
            file.Seal();
            return file;
        });
    }

    /// <summary>A run that fails leaves no empty folder of its own making.</summary>
    private void RemoveNewFolderIfEmpty()
    {
        try
        {
            DirectoryInfo? folder = Directory.GetParent(Path.GetFullPath(_paths[0]));
            for (; _newFolder is not null && folder?.FullName.Length >= _newFolder.Length; folder = folder.Parent)
            {
                folder.Delete(recursive: false);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It holds results, or is gone already.
        }
    }
}
