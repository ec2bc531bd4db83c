using System.IO.Enumeration;

namespace SymTensorFast.IO;

/// <summary>Finds, among a file's variables, the one that holds the subjects.</summary>
internal static class ArrayChoice
{
    private const int MostListed = 20;

    public static ArrayStack Choose(List<Variable> variables, ArrayRequest request)
    {
        if (variables is [NarrowText text])
        {
            if (AsEdges(text, request) is { } edges)
            {
                return edges;
            }

            variables = [TextGrid.Read(text.Bytes, text.Owner)];
        }

        string? name = request.Variable;
        ArraySlice? slice = ArraySlice.Take(ref name);
        if (variables is [NumericArray { Name: "" } only])
        {
            return Interpret([only], variables, request, slice);
        }

        List<NumericArray[]> groups =
            [.. variables.OfType<NumericArray>().GroupBy(array => array.Group).Select(Enumerable.ToArray)];
        if (name is not null && variables is not [{ Name: "" }, ..])
        {
            NumericArray[] named = Find(variables, groups, name);
            ArrayStack stack = Interpret(named, variables, request, slice);
            bool eachIsSubject = stack.Ids is null && name.Contains('*') && stack.Count == named.Length;
            return eachIsSubject ? stack with { Ids = Array.ConvertAll(named, array => array.Name) } : stack;
        }

        if (request.IsSeries && CellSeries.OfConn(groups, variables) is { } conn)
        {
            return conn;
        }

        return Interpret(Only(groups, variables, request), variables, request, slice);
    }

    public static string Contents(List<Variable> variables) => variables.Count == 0
        ? "nothing"
        : Wording.List(variables.Take(MostListed).Select(variable => variable.Description), variables.Count, MostListed);

    /// <summary>Null if the text is no edge list. Rows of three numbers are also the triangles of two or three regions.</summary>
    private static ArrayStack? AsEdges(NarrowText text, ArrayRequest request)
    {
        if (request.IsSeries || request.Triangle is not null || EdgeList.TryRead(text, request.Variable) is not { } list)
        {
            return null;
        }

        if (!list.IsDeclared && (request.AnyShape || request.Regions <= 3) && list.Nodes.TrueForAll(NodeSet.IsNumber))
        {
            return null;
        }

        NodeSet nodes = request.Survey?.Nodes ?? new NodeSet(NodeSurvey.InOrder(list), request.RegionList);
        List<ListedEdge>[] subjects = list.Subjects.Count == 0 ? [[]] : [.. list.Subjects.Values];
        return new ArrayStack(subjects.Length, subject => nodes.Matrix(list, subjects[subject]))
        {
            Ids = subjects.Length > 1 ? [.. list.Subjects.Keys] : null,
            Warning = list.HasWeights ? nodes.Warning : $"{nodes.Warning} There are no weights, so a listed pair is 1.",
        };
    }

    private static NumericArray[] Only(List<NumericArray[]> groups, List<Variable> variables, ArrayRequest request)
    {
        List<NumericArray[]> squeezed = groups.ConvertAll(group => Array.ConvertAll(group, Squeezed));
        List<NumericArray[]> candidates = request.IsSeries ? SeriesCandidates(squeezed) : MatrixCandidates(squeezed, variables);
        string wanted = request.IsSeries ? "time series" : "square matrix";
        return candidates switch
        {
            [var one] => groups[squeezed.IndexOf(one)],
            [] => throw new ContentException($"It holds no {wanted}, but {Contents(variables)}. Check the path."),
            _ => throw new ContentException(
                $"It holds more than one {wanted}: {Wording.List(candidates.Select(Describe), MostListed)}. "
                + "Choose with --variable, in which * stands for the part of a name that tells the subject."),
        };
    }

    private static NumericArray Squeezed(NumericArray array) => array is StridedArray dense ? dense.Squeeze() : array;

    private static string Describe(NumericArray[] group) => group is [var one]
        ? one.Description
        : $"{Wording.QuoteUpTo(group[0].Group, 200)} ({group.Length} arrays, the first {group[0].Kind})";

    /// <summary>By the whole name, then in any case, then by the last part of a path.</summary>
    private static NumericArray[] Find(List<Variable> variables, List<NumericArray[]> groups, string name)
    {
        string pattern = name.Trim().TrimStart('/');
        bool Matches(string text, bool ignoreCase) => FileSystemName.MatchesSimpleExpression(pattern, text, ignoreCase);
        Func<NumericArray, bool>[] tests =
        [
            array => array.Subject is not null && array.Group == pattern,
            array => Matches(array.Name, false) || Matches(array.Group, false),
            array => Matches(array.Name, true) || Matches(array.Group, true),
            array => array.Name.Contains('/') && Matches(array.Leaf, true),
        ];
        foreach (Func<NumericArray, bool> test in tests)
        {
            NumericArray[] found = [.. groups.SelectMany(group => group).Where(test)];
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
        if (stacks.Count == 1)
        {
            return stacks;
        }

        List<NumericArray[]>[] byPreference =
        [
            [.. stacks, .. groups.Where(group => group is [var one] && IsSquare(one))],
            groups.FindAll(group => group is [{ Shape.Length: > 2 }] || All(group, IsSquareStack)),
            groups.FindAll(group => group is [{ Shape: [> 1, >= 10 and int length] }] && MatrixRows.CouldHold(length)),
        ];
        return byPreference.FirstOrDefault(candidates => candidates.Count > 0, []);
    }

    private static List<NumericArray[]> SeriesCandidates(List<NumericArray[]> groups)
    {
        var all = groups.FindAll(
            group => group is [{ Shape: [> 1, > 1, > 1] }] || All(group, array => array.Shape is [> 1, > 1]));
        List<NumericArray[]>[] byPreference =
        [
            all.FindAll(group => !group.All(array => IsSquare(array) || IsSquareStack(array))),
            all,
            groups.FindAll(group => group is [{ Shape.Length: > 3 }] || CellSeries.AreColumns(group)),
        ];
        return byPreference.FirstOrDefault(candidates => candidates.Count > 0, []);
    }

    private static ArrayStack Interpret(NumericArray[] group, List<Variable> variables, ArrayRequest request, ArraySlice? slice)
    {
        if (slice is not null)
        {
            group = Array.ConvertAll(group, slice.Apply);
        }

        if (group is [StridedArray stack] && slice?.SubjectAxis is { } axis)
        {
            return ArrayAxes.Slices(stack, axis, variables);
        }

        group = Array.ConvertAll(group, Squeezed);
        if (group is [var one])
        {
            return request.IsSeries ? ArrayAxes.AsSeries(one, variables, request) : ArrayAxes.AsMatrices(one, variables, request);
        }

        if (request.IsSeries && group[0].Name.EndsWith('}') && group.Any(array => array is { IsVector: true, Count: > 1 }))
        {
            return CellSeries.Of(group, variables);
        }

        return OneEach(group, variables);
    }

    private static ArrayStack OneEach(NumericArray[] group, List<Variable> variables)
    {
        if (Array.Find(group, array => array.Shape.Length != 2) is { } odd)
        {
            string remedy = ArrayAxes.AdviceOnPicking(odd, subjectAxis: null) ?? "Choose others with --variable.";
            throw new ContentException($"{odd.Description} is not one subject's array. {remedy}");
        }

        int[] filled = (Array.Find(group, array => array.Count > 0) ?? group[0]).Shape;
        Grid Read(int subject)
        {
            if (group[subject].Count > 0)
            {
                return Grid.Of(FileLabels.Labelled(group[subject], variables));
            }

            Limits.RequireSubjectValues(NumericArray.CountOf(filled));
            var absent = new Grid(filled[0], filled[1]);
            absent.Values.Fill(double.NaN);
            return absent;
        }

        // A pattern that matches several groups has several arrays for a subject, which only their whole names tell apart.
        bool areNamed = Array.TrueForAll(group, array => array.Subject is not null);
        bool areAlike = Array.TrueForAll(group, array => array.Group == group[0].Group);
        string[]? ids = areNamed ? Array.ConvertAll(group, array => areAlike ? array.Subject! : array.Name) : null;
        return new ArrayStack(group.Length, Read) { Ids = ids };
    }
}
