using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>Reads the entities of a path such as sub-01/func/sub-01_task-rest_run-2_atlas-AAL_relmat.tsv.</summary>
internal static partial class BidsPath
{
    /// <summary>A word with a digit that is no entity, and does not number a scan.</summary>
    private const string NumberedWord =
        "_(?!(?i:ses|session|visit|run|scan|rest|tp|t|v)[0-9])[A-Za-z]*[0-9][A-Za-z0-9]*(?![A-Za-z0-9-])";

    /// <summary>A label without a digit may have kept its underscore, as in sub-NDAR_INV1A2B or sub-control_01.</summary>
    private const string LabelPattern = $"(?<![A-Za-z0-9])sub-(?:[A-Za-z]+{NumberedWord}|[A-Za-z0-9+-]+)";

    /// <summary>The entities that tell what was measured, as against who and when, with what to call their values.</summary>
    private static readonly Dictionary<string, string> KindKeys = new(StringComparer.OrdinalIgnoreCase)
    {
        ["atlas"] = "atlases",
        ["seg"] = "atlases",
        ["parc"] = "atlases",
        ["scale"] = "atlases",
        ["task"] = "tasks",
        ["meas"] = "measures",
        ["measure"] = "measures",
        ["metric"] = "measures",
        ["stat"] = "measures",
        ["conn"] = "measures",
        ["band"] = "bands",
        ["hemi"] = "hemispheres",
        ["space"] = "spaces",
        ["res"] = "resolutions",
        ["den"] = "resolutions",
        ["desc"] = "variants",
        ["feature"] = "variants",
        ["model"] = "variants",
        ["pipeline"] = "variants",
        ["denoise"] = "variants",
    };

    /// <summary>The label of the path's first sub- entity, or null.</summary>
    public static string? Label(string path) => SubjectEntity().Match(path) is { Success: true } found ? found.Value[4..] : null;

    /// <summary>
    /// What one person's paths share, or null without a label. Folders above it count, since each site may have a sub-01.
    /// </summary>
    public static string? Person(string path)
    {
        Match found = PersonEntity().Match(path);
        if (!found.Success)
        {
            return null;
        }

        return found.Index == 0
            ? found.Value
            : string.Join('/', Parts(path[..found.Index]).Where(part => !IsScan(part) && !IsKind(part)).Append(found.Value));
    }

    /// <summary>The path that all runs of one session share.</summary>
    public static string WithoutRun(string path) => RunEntity().Replace(path, "").TrimStart('_', '/');

    public static string[] Parts(string path) => path.Split(['/', '_'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The parts without the extension.</summary>
    public static string[] StemParts(string path) => Parts(path[..^Extension(path).Length]);

    /// <summary>All of it, as in .pconn.nii.</summary>
    public static string Extension(string path) => ExtensionAtEnd().Match(path).Value;

    public static bool IsKind(string part) => PluralOf(part) is not null;

    /// <summary>Null unless the part is an entity that tells what was measured.</summary>
    public static string? PluralOf(string part)
    {
        int dash = part.IndexOf('-', StringComparison.Ordinal);
        return dash > 0 ? KindKeys.GetValueOrDefault(part[..dash]) : null;
    }

    /// <summary>The last word of a name that is all entities before it, such as relmat; or null.</summary>
    public static string? Suffix(string path)
    {
        string[] parts = StemParts(path[(path.LastIndexOf('/') + 1)..]);
        bool hasSuffix = parts is [_, .., { Length: > 2 } last] && last.All(char.IsLetter) && !IsScan(last)
            && parts[..^1].All(part => part.Contains('-', StringComparison.Ordinal));
        return hasSuffix && (parts.Length > 2 || KnownSuffix().IsMatch(parts[^1])) ? parts[^1] : null;
    }

    private static bool IsScan(string part) => ScanPart().IsMatch(part);

    [GeneratedRegex(LabelPattern)]
    private static partial Regex SubjectEntity();

    // Nothing says that sub-site1_01 and sub-site1_02 are one person.
    [GeneratedRegex($"{LabelPattern}(?:{NumberedWord})*")]
    private static partial Regex PersonEntity();

    [GeneratedRegex(@"(?:^|[_/-])(?:run-?[0-9]+|(?:dir|acq|echo|chunk|split)-[A-Za-z0-9]+)(?=[_/.]|$)")]
    private static partial Regex RunEntity();

    [GeneratedRegex(@"^(?:(?:ses|session|visit|run|dir|acq)(?:-.+|[0-9]+)|baseline|followup|retest)$")]
    private static partial Regex ScanPart();

    [GeneratedRegex(@"(?:\.[A-Za-z][A-Za-z0-9]*|\.1D)*$", RegexOptions.RightToLeft)]
    private static partial Regex ExtensionAtEnd();

    [GeneratedRegex("^(?:relmat|conmat|connectome|timeseries|coverage|correlation|covariance|partial|precision)")]
    private static partial Regex KnownSuffix();
}
