using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>Finds the region names and subject ids that a file keeps in variables of their own.</summary>
internal static partial class FileLabels
{
    /// <summary>Only so many are searched at each end, so that a cell of many subjects is not searched again for each.</summary>
    private const int NearVariables = 100;

    private static readonly string[] RegionWords = ["roi", "region", "parcel", "node"];

    /// <summary>Gives an array the region names that its file keeps in another variable.</summary>
    public static NumericArray Labelled(NumericArray array, List<Variable> variables)
    {
        if (array.Labels.Length > 0 || variables.Count == 1)
        {
            return array;
        }

        return array with { Labels = [RegionNames(variables, array.Shape[0]), RegionNames(variables, array.Shape[1])] };
    }

    public static string[]? RegionNames(List<Variable> variables, int count)
    {
        List<Variable> near = variables.Count <= 2 * NearVariables
            ? variables
            : [.. variables[..NearVariables], .. variables[^NearVariables..]];
        return near.Select(NamesIn).FirstOrDefault(names => names?.Length == count);
    }

    /// <summary><paramref name="key"/> is from <see cref="Wording.Key"/>.</summary>
    public static bool NamesSubjects(string key) => SubjectWord().IsMatch(key);

    /// <summary>Null unless a variable names each subject. A session's name, if there is one, tells repeated ids apart.</summary>
    public static string[]? SubjectIds(List<Variable> variables, int subjects, out string? warning)
    {
        warning = null;
        Variable[][] lists = Lists(variables, NamesSubjects);
        foreach (Variable[] list in lists.OrderBy(list => !list[0].Leaf.Contains("id", StringComparison.OrdinalIgnoreCase)))
        {
            if (Entries(list, subjects) is { } ids)
            {
                return ids.Distinct().Count() < subjects ? WithSessions(ids, variables) : ids;
            }
        }

        if (Array.Find(lists, list => list is [not NumericArray { Count: <= 1 }]) is [var unusable])
        {
            warning = $"{unusable.Description} cannot be the ids of {subjects} subjects, so they go by their order. "
                + "Save one id a subject, as plain text or whole numbers.";
        }

        return null;
    }

    /// <summary>The lists of text, by any name, that have a different entry for each subject.</summary>
    public static string[][] DistinctTexts(List<Variable> variables, int subjects) =>
    [
        .. Lists(variables, _ => true)
            .Where(list => list[0] is TextVariable)
            .Select(list => Entries(list, subjects) ?? [])
            .Where(entries => entries.Distinct().Count() == subjects),
    ];

    private static string[] WithSessions(string[] ids, List<Variable> variables)
    {
        string[]? sessions = Lists(variables, key => SessionWord().IsMatch(key))
            .Select(list => Entries(list, ids.Length))
            .FirstOrDefault(entries => entries is not null);
        return sessions is null ? ids : [.. ids.Zip(sessions, (id, session) => $"{id}_{session}")];
    }

    /// <summary>A list is one variable, or the elements of a cell or of a struct array's field.</summary>
    private static Variable[][] Lists(List<Variable> variables, Func<string, bool> isWanted) =>
    [
        .. variables.GroupBy(variable => variable.Group)
            .Where(group => isWanted(Wording.Key(group.First().Leaf)))
            .Select(group => group.ToArray()),
    ];

    private static string[]? Entries(Variable[] list, int count)
    {
        if (list is [var one])
        {
            return Entries(one, count);
        }

        string[] entries = [.. list.SelectMany(element => Entries(element, 1) ?? [])];
        return list.Length == count && entries.Length == count ? entries : null;
    }

    private static string[]? Entries(Variable variable, int count)
    {
        if (variable is TextVariable text)
        {
            return text.Values.Length == count ? text.Values : null;
        }

        if (variable is not NumericArray { IsVector: true } vector || vector.Count != count)
        {
            return null;
        }

        double[] numbers = vector.ToArray();
        return Array.TrueForAll(numbers, double.IsInteger) ? Array.ConvertAll(numbers, Wording.Number) : null;
    }

    private static string[]? NamesIn(Variable variable)
    {
        if (variable is not (TextVariable or StridedArray { Type.Size: 1, IsVector: true }))
        {
            return null;
        }

        string name = variable.Leaf.ToLowerInvariant();
        bool namesRegions = name is "names" or "labels"
            || Array.Exists(RegionWords, word => name.Contains(word, StringComparison.Ordinal));
        return variable switch
        {
            // DSI Studio has one name a line, as text or as bytes.
            TextVariable { Values: [string lines] } when name == "name" => Lines(lines),
            StridedArray { Count: < Limits.LineBytes } bytes when name == "name" =>
                Lines(TextEncoding.Decode(Array.ConvertAll(bytes.ToArray(), code => (byte)code))),
            TextVariable text when namesRegions => text.Values,
            _ => null,
        };
    }

    private static string[] Lines(string text) =>
        text.Split(['\n', '\0'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    [GeneratedRegex(
        "^((src)?(sub|sbj|subj|subject|participant)s?(id|name|list|key|code|label|num|number)?s?"
        + "|(patient|scan|file|s|e|pt)?ids?)$")]
    private static partial Regex SubjectWord();

    [GeneratedRegex("^(ses|session|visit)s?(id|name|label)?s?$")]
    private static partial Regex SessionWord();
}
