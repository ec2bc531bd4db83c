using System.Text.RegularExpressions;

namespace SymTensorFast.IO;

/// <summary>
/// Finds the part of each array's path that names a subject. Arrays whose paths differ only there form a group, named by
/// that path with * for the part, as in */connectome.
/// </summary>
internal static partial class SubjectPaths
{
    /// <summary>Fewer datasets side by side, such as atlas100 and atlas200, are more likely alternatives.</summary>
    private const int FewestLooseSubjects = 3;

    public static List<Variable> Gather(List<Variable> variables)
    {
        if (variables.Exists(variable => variable.Name.Contains("sub-", StringComparison.Ordinal)))
        {
            return ByEntities(variables);
        }

        string[][] paths = [.. variables.Where(IsSubjectData).Select(variable => variable.Name.Split('/'))];
        if (FindLevel(paths) is not { } level)
        {
            return variables;
        }

        // Parents are sites or cohorts if they share no subject, and else measures or atlases.
        bool parentsDivide = paths.Select(path => string.Join('/', path.Take(level + 1))).Distinct().Count()
            == paths.Select(path => path.ElementAtOrDefault(level) ?? string.Join('/', path)).Distinct().Count();
        return variables.ConvertAll(variable => AtLevel(variable, level, parentsDivide));
    }

    /// <summary>By BIDS's sub-, ses- and run-, wherever they stand.</summary>
    public static List<Variable> ByEntities(List<Variable> variables) => variables.ConvertAll(variable =>
    {
        string[] entities = [.. Entity().Matches(variable.Name).Select(match => match.Value).Distinct()];
        if (!Array.Exists(entities, entity => entity.StartsWith("sub-", StringComparison.Ordinal)))
        {
            return variable;
        }

        string group = Stars().Replace(Entity().Replace(variable.Name, "*"), "*");
        return variable with { Group = group, Subject = string.Join('_', entities) };
    });

    private static bool IsSubjectData(Variable variable) => variable is NumericArray { Shape.Length: >= 2 };

    private static bool CanNameSubject(string[] path, int level) =>
        level < path.Length - 1 || (level == path.Length - 1 && (level > 0 || path[0].Any(char.IsAsciiDigit)));

    /// <summary>The depth with the most different names; null if no depth has several.</summary>
    private static int? FindLevel(string[][] paths)
    {
        int? best = null;
        int most = 1;
        for (int level = 0; level <= Limits.Nesting; level++)
        {
            // A name that repeats a subject's own, as in s01/s01_fc, is no new name.
            string[][] named = Array.FindAll(paths, path => CanNameSubject(path, level)
                && !(best < level && path[level].Contains(path[best.Value], StringComparison.Ordinal)));
            int count = named.Select(path => path[level]).Distinct().Count();
            bool areDatasets = Array.TrueForAll(named, path => path.Length == level + 1);
            bool areNumbered = Array.TrueForAll(named, path => path[level].Any(char.IsAsciiDigit));
            bool areSubjects = !areDatasets || (count >= FewestLooseSubjects && (areNumbered || count > 10));
            if (count > most && areSubjects)
            {
                best = level;
                most = count;
            }
        }

        return best;
    }

    private static Variable AtLevel(Variable variable, int level, bool parentsDivide)
    {
        string[] path = variable.Name.Split('/');
        if (!CanNameSubject(path, level) || (path.Length == level + 1 && !IsSubjectData(variable)))
        {
            return variable;
        }

        string subject = path[level];
        for (int depth = parentsDivide ? 0 : level; depth < path.Length; depth++)
        {
            path[depth] = depth <= level ? "*" : WithoutSubject(path[depth], subject);
        }

        return variable with { Group = string.Join('/', path), Subject = subject };
    }

    private static string WithoutSubject(string name, string subject) =>
        string.Join('_', $"_{name}_".Replace($"_{subject}_", "_*_", StringComparison.Ordinal).Split('_')[1..^1]);

    [GeneratedRegex("(?<![A-Za-z0-9])(sub|ses|run)-[A-Za-z0-9]+")]
    private static partial Regex Entity();

    [GeneratedRegex(@"\*([_/]\*)+")]
    private static partial Regex Stars();
}
