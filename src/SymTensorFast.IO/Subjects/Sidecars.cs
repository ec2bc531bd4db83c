namespace SymTensorFast.IO;

/// <summary>The lists of ids and region names beside a .npy stack, which has no room for them itself.</summary>
internal static class Sidecars
{
    public static string IdsPath(string stack) => stack + ".ids.txt";

    public static string RegionsPath(string stack) => stack + ".regions.txt";

    public static bool IsSidecar(string path) =>
        path.EndsWith(".npy.ids.txt", StringComparison.Ordinal) || path.EndsWith(".npy.regions.txt", StringComparison.Ordinal);

    public static string[]? ReadRegions(string stack) => Read(RegionsPath(stack));

    public static string[]? ReadIds(string stack, int subjects) => Read(IdsPath(stack)) is not { } ids ? null
        : ids.Length == subjects ? ids
        : throw Refuse.File(
            IdsPath(stack),
            $"It has {Wording.Count(ids.Length, "id")}, but the stack beside it has {subjects} subjects. "
            + $"Correct it or remove it.",
            InputProblem.SizeMismatch);

    public static void Write(AtomicFile file, IEnumerable<string> lines) => file.WriteText(writer =>
    {
        foreach (string line in lines)
        {
            writer.WriteLine(line.ReplaceLineEndings(" "));
        }
    });

    private static string[]? Read(string path) => !File.Exists(path) ? null : Refuse.Naming(path, () =>
    {
        using ByteSource bytes = FileBytes.Open(path);
        using var lines = new LineReader(bytes);
        var items = new List<string>();
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (!CellReader.IsBlank(line))
            {
                items.Add(TextEncoding.Decode(line).Trim());
            }
        }

        return items.ToArray();
    });
}
