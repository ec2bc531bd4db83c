namespace SymTensorFast.IO;

/// <summary>Makes the <see cref="InputException"/>s of this library.</summary>
internal static class Refuse
{
    public static InputException Input(InputProblem problem, string message, Exception? cause = null) =>
        new(problem, $"{message}", cause);

    public static InputException Option(string message) => Input(InputProblem.InvalidOption, message);

    public static InputException File(string path, string message, InputProblem problem = InputProblem.InvalidFile) =>
        Input(problem, $"{path}: {message}");

    public static bool IsFileFault(Exception fault) =>
        fault is ContentException or InvalidDataException or IOException or UnauthorizedAccessException;

    public static InputException Unreadable(string path, Exception fault) => Input(
        (fault as ContentException)?.Problem ?? InputProblem.InvalidFile, $"{path}: {Explain(fault)}", fault);

    /// <summary>Runs <paramref name="read"/>, and names the file in whatever goes wrong with it.</summary>
    public static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            throw Unreadable(path, fault);
        }
    }

    public static void Naming(string path, Action check) => Naming(path, () =>
    {
        check();
        return path;
    });

    private static string Explain(Exception fault) => fault switch
    {
        ContentException => fault.Message,
        FileNotFoundException or DirectoryNotFoundException => "There is no such file or folder. Check the path.",
        InvalidDataException or EndOfStreamException => ContentException.Damaged(fault.Message.TrimEnd('.')).Message,
        UnauthorizedAccessException => "It cannot be opened. Check that it is a file, and that you may read it.",
        _ => $"It cannot be read: {fault.Message}",
    };
}
