using System.IO.Enumeration;

namespace SymTensorFast.IO;

/// <summary>Finds, among a file's variables, the one that holds the subjects.</summary>
internal static class ArrayChoice
{
    public static ArrayStack Choose(List<Variable> variables, ArrayRequest request)
    {
        if (variables is [NumericArray { Name: "" } only])
        {
            return Interpret([Squeezed(only)], variables, request);
        }

        List<NumericArray[]> groups = Groups(variables);
        if (request.Variable is { } name && variables is not [{ Name: "" }, ..])
        {
            NumericArray[] named = Find(variables, groups, name);
            return Interpret(
                named, variables, request) with
            { Ids = name.Contains('*') ? [.. named.Select(array => array.Name)] : null };
        }

        List<NumericArray[]> candidates = request.IsSeries ? SeriesCandidates(groups) : MatrixCandidates(groups, variables);
        string wanted = request.IsSeries ? "time series" : "square matrix";
        return candidates switch
        {
            [var one] => Interpret(one, variables, request),
            [] => throw new ContentException($"It holds no {wanted}, but {Contents(variables)}. Check the path."),
            _ => throw new ContentException(
                $"It holds more than one {wanted}: {Wording.List(candidates.Select(Describe), 20)}. Choose with --variable."),
        };
    }

    public static string Contents(List<Variable> variables) =>
        variables.Count == 0
            ? "nothing"
            : Wording.List(variables.Take(20).Select(variable => variable.Description), variables.Count, 20);

    private static NumericArray Squeezed(NumericArray array) => array is StridedArray dense ? dense.Squeeze() : array;

    private static string Describe(NumericArray[] group) =>
        group is [var one]
            ? one.Description
            : $"{Wording.Quote(group[0].Group)} ({group.Length} arrays, the first {group[0].Kind})";

    private static List<NumericArray[]> Groups(List<Variable> variables) =>
        [.. variables.OfType<NumericArray>().GroupBy(array => array.Group).Select(group => group.Select(Squeezed).ToArray())];

    private static NumericArray[] Find(List<Variable> variables, List<NumericArray[]> groups, string name)
    {
        foreach (bool ignoreCase in new[] { false, true })
        {
            bool Is(string candidate) => FileSystemName.MatchesSimpleExpression(name.Trim(), candidate, ignoreCase);
            NumericArray[] found = [.. groups.SelectMany(group => group).Where(array => Is(array.Name) || Is(array.Group))];
            if (found.Length > 0)
            {
                return found;
            }
        }

        throw new ContentException(
            $"It has no numeric variable {Wording.Quote(name)}, but {Contents(variables)}. Correct --variable.",
            InputProblem.InvalidOption);
    }

    private static bool IsSquare(NumericArray array) => array.Shape is [> 1, int columns] && columns == array.Shape[0];

    private static bool IsSquareStack(NumericArray array) =>
        array.Count > 0 && array.Shape is [int first, > 1 and int middle, int last] && (first == middle || middle == last);

    /// <summary>Elements of a cell may be empty, for subjects that were not scanned.</summary>
    private static bool All(NumericArray[] group, Func<NumericArray, bool> test) =>
        group.Any(test) && group.All(array => test(array) || array.Count == 0);

    private static List<NumericArray[]> MatrixCandidates(List<NumericArray[]> groups, List<Variable> variables)
    {
        // CONN saves standard errors beside Z, in the same shape.
        if (variables.Exists(variable => variable is TextVariable { Name: "names" })
            && groups.Find(group => group is [{ Name: "Z", Shape.Length: 2 or 3 }]) is { } conn)
        {
            return [conn];
        }

        var stacks = groups.FindAll(group => group is [var one] ? IsSquareStack(one) : All(group, IsSquare));
        var squares = groups.FindAll(group => group is [var one] && IsSquare(one));
        return stacks.Count == 1 ? stacks
            : stacks.Count + squares.Count > 0 ? [.. stacks, .. squares]
            : groups.FindAll(group => group is [{ Shape.Length: > 2 }]) is [_, ..] arrays ? arrays
            : groups.FindAll(group => group is [{ Shape: [> 1, >= 10 and int length] }] && MatrixRows.CouldHold(length));
    }

    private static List<NumericArray[]> SeriesCandidates(List<NumericArray[]> groups)
    {
        var all = groups.FindAll(
            group => group is [{ Shape: [> 1, > 1, > 1] }] || All(group, array => array.Shape is [> 1, > 1]));
        var oblong = all.FindAll(group => !group.All(array => IsSquare(array) || IsSquareStack(array)));
        return oblong.Count > 0 ? oblong : all;
    }

    private static ArrayStack Interpret(NumericArray[] group, List<Variable> variables, ArrayRequest request)
    {
        if (group is [var one])
        {
            return request.IsSeries ? ArrayAxes.AsSeries(one, variables) : ArrayAxes.AsMatrices(one, variables, request);
        }

        if (Array.Find(group, array => array.Shape.Length != 2) is { } odd)
        {
            throw new ContentException($"{odd.Description} is not one subject's array. Choose others with --variable.");
        }

        int[] filled = (Array.Find(group, array => array.Count > 0) ?? group[0]).Shape;
        return new ArrayStack(group.Length, subject =>
        {
            if (group[subject].Count > 0)
            {
                return Grid.Of(ArrayAxes.Labelled(group[subject], variables));
            }

            var absent = new Grid(filled[0], filled[1]);
            absent.Values.Fill(double.NaN);
            return absent;
        });
    }
}
