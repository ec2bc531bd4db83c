namespace SymTensorFast.IO;

/// <summary>
/// The files of a folder or glob that may be subjects, as paths below <paramref name="Root"/> with slashes, sorted.
/// </summary>
internal sealed record FileListing(string Root, List<string> Files)
{
    /// <summary>Deep enough for any data set, and the end of a loop of links.</summary>
    private const int MostDepth = 32;

    private static readonly HashSet<string> OtherExtensions = new(
        ("json md rst html htm xml yml yaml toml ini cfg log pdf doc docx ppt pptx png jpg jpeg gif svg tif tiff fig py pyc "
        + "ipynb m r rmd sh bat bib node niml dset bak tmp partial db lnk md5 sha256 bval bvec").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> OtherNames = new(
        "readme license licence changes changelog citation notes participants phenotypes demographics".Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public static FileListing Of(string path)
    {
        bool isFolder = Directory.Exists(path);
        Glob? glob = isFolder ? null : Glob.Parse(path) ?? throw new FileNotFoundException();
        var listing = new FileListing(glob?.Root ?? path, []);
        listing.Walk(new DirectoryInfo(listing.Root.Length == 0 ? "." : listing.Root), "", glob, []);
        listing.Files.Sort(StringComparer.Ordinal);
        return listing.Files.Count > 0 ? listing : throw new ContentException(
            isFolder ? "The folder holds no data files. Check the path."
                : "No data file matches this pattern. Check it, and quote it.");
    }

    /// <summary>Files whose names set them apart from most: by their extension, or by having no number.</summary>
    public List<string> Unusual()
    {
        var extensions = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        int numbered = 0;
        foreach (string file in Files)
        {
            extensions[Extension(file)] = extensions.GetValueOrDefault(Extension(file)) + 1;
            numbered += IsNumbered(file) ? 1 : 0;
        }

        return Files.FindAll(
            file => 2 * extensions[Extension(file)] <= Files.Count || (2 * numbered > Files.Count && !IsNumbered(file)));
    }

    private static bool IsNumbered(string file) =>
        file.AsSpan(0, file.Length - Path.GetExtension(file).Length).ContainsAnyInRange('0', '9');

    private static string Extension(string file) =>
        Path.GetExtension(file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file[..^3] : file);

    private static bool IsClutter(string name) => name is ['.', ..] or ['~', '$', ..] or [.., '~'] or "__MACOSX";

    private static bool IsOtherFile(string name) => OtherExtensions.Contains(Path.GetExtension(name).TrimStart('.'))
        || OtherNames.Contains(Path.GetFileNameWithoutExtension(name)) || Sidecars.IsSidecar(name);

    private void Walk(DirectoryInfo folder, string prefix, Glob? glob, List<string> ancestors)
    {
        string real = (folder.LinkTarget is null ? folder : folder.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
        if (ancestors.Count == (glob?.Depth ?? MostDepth) || ancestors.Contains(real = Path.TrimEndingDirectorySeparator(real)))
        {
            return;
        }

        ancestors.Add(real);
        foreach (FileSystemInfo entry in new DirectoryInfo(real).EnumerateFileSystemInfos())
        {
            if (IsClutter(entry.Name) || glob?.Admits(ancestors.Count - 1, entry.Name) == false)
            {
                continue;
            }

            if (entry is DirectoryInfo inner)
            {
                Walk(inner, $"{prefix}{entry.Name}/", glob, ancestors);
            }
            else if (!IsOtherFile(entry.Name) && glob?.Matches(prefix + entry.Name) != false)
            {
                Files.Add(prefix + entry.Name);
            }
        }

        ancestors.RemoveAt(ancestors.Count - 1);
    }
}
