namespace SymTensorFast.IO;

/// <summary>Tells which axis of an array runs over subjects, and which over regions.</summary>
internal static class ArrayAxes
{
    public static ArrayStack AsMatrices(NumericArray array, List<Variable> variables, ArrayRequest request)
    {
        if (array is StridedArray { Name: "Z", Shape: [int sources, int targets, ..] } conn && targets > sources
            && RegionNames(variables, sources) is not null)
        {
            // CONN lists the sources first among its targets.
            array = conn.Range(1, 0, sources);
        }

        switch (array)
        {
            case { Shape.Length: 2, TimeAxis: not null } when array.Shape[0] != array.Shape[1]:
                throw new ContentException(
                    $"It holds a time series, {array.Description}. Use --timeseries.", InputProblem.SizeMismatch);
            case { Shape: [> 1 and int rows, int columns] } when rows == columns && request.Triangle is null:
                Limits.RequireRegions(rows);
                return new ArrayStack(1, _ => Grid.Of(Labelled(array, variables)));
            case { Count: > 0 } when TryArrays(array, request) is { } arrays:
                return arrays;
            case StridedArray { Shape: [> 0 and int first, > 1 and int middle, > 0 and int last] } stack when first == middle
                || middle == last:
                Limits.RequireRegions(middle);
                int axis = first != middle ? 0 : middle != last ? 2 : SubjectAxisOfCube(stack);
                return Slices(stack, axis, variables);
            case StridedArray { Shape.Length: 1 or 2, Count: > 0 } rows when MatrixRows.TryRead(rows, request) is { } stack:
                return stack;
            default:
                string hint = array.Shape is [> 2, > 1] ? "If these are time series, use --timeseries." : "Check the path.";
                throw new ContentException(
                    $"It holds {array.Description}, which is neither a square matrix nor a stack of them. {hint}",
                    InputProblem.SizeMismatch);
        }
    }

    public static ArrayStack AsSeries(NumericArray array, List<Variable> variables)
    {
        if (array.Shape is [> 1, > 1])
        {
            return new ArrayStack(1, _ => Grid.Of(Labelled(array, variables)));
        }

        if (array is not StridedArray { Shape: [> 1, > 1, > 1] } stack)
        {
            throw new ContentException(
                $"It holds {array.Description}, which is not a time series of two or more regions. Check the path.",
                InputProblem.SizeMismatch);
        }

        int axis = stack.Strides[0] > stack.Strides[2] ? 0 : 2;
        return Slices(stack, axis, variables) with
        {
            Warning =
                $"{stack.Description} was read as {stack.Shape[axis]} subjects, along its {(axis == 0 ? "first" : "last")} axis.",
        };
    }

    /// <summary>Subjects whose arrays are not square matrices; null if these could be such matrices, or must be.</summary>
    private static ArrayStack? TryArrays(NumericArray array, ArrayRequest request)
    {
        static bool IsCube(ReadOnlySpan<int> shape) => shape.Length > 2 && !shape.ContainsAnyExcept(shape[0]);
        int[] shape = array.Shape;
        bool isFree = request is { AnyShape: true, Triangle: null, Regions: null };
        if (request.IsOneSubject)
        {
            return IsCube(shape) || (isFree && shape.Length > 0) ? new ArrayStack(1, _ => Grid.Of(array)) : null;
        }

        if (array is not StridedArray { Shape.Length: > 1 } stack || (shape.Length < 4 && !isFree)
            || (shape is [int first, int middle, int last]
                && (middle == last || (first == middle && stack.Strides[0] < stack.Strides[2]))))
        {
            return null;
        }

        // NumPy users put subjects first, and MATLAB users last; a table has them in its rows.
        bool isFirst = IsCube(shape.AsSpan(1)) != IsCube(shape.AsSpan(..^1)) && !isFree
            ? IsCube(shape.AsSpan(1))
            : shape.Length == 2 || stack.Strides[0] > stack.Strides[^1];
        int axis = isFirst ? 0 : shape.Length - 1;
        return new ArrayStack(shape[axis], subject => Grid.Of(stack.Slice(axis, subject)))
        {
            Warning = $"{stack.Description} was read as {shape[axis]} subjects, along its {(isFirst ? "first" : "last")} axis.",
        };
    }

    /// <summary>Gives an array the region names that its file keeps in another variable.</summary>
    public static NumericArray Labelled(NumericArray array, List<Variable> variables) =>
        array.Labels.Length > 0 || variables.Count == 1
        ? array
        : array with { Labels = [RegionNames(variables, array.Shape[0]), RegionNames(variables, array.Shape[1])] };

    private static ArrayStack Slices(StridedArray stack, int axis, List<Variable> variables)
    {
        string[]?[] labels = Labelled(stack.Slice(axis, 0), variables).Labels;
        return new ArrayStack(stack.Shape[axis], subject => Grid.Of(stack.Slice(axis, subject) with { Labels = labels }));
    }

    private static string[]? RegionNames(List<Variable> variables, int count)
    {
        // Only the first few are searched, so that a cell of many subjects is not searched again for each.
        IEnumerable<Variable> near = variables.Count <= 200 ? variables : [.. variables[..100], .. variables[^100..]];
        return near.OfType<TextVariable>().FirstOrDefault(text => text.Values.Length == count && NamesRegions(text.Name))?.Values;
    }

    private static bool NamesRegions(string variable) =>
        variable[(variable.LastIndexOf('.') + 1)..].ToLowerInvariant() is var name
        && (name is "names" or "labels"
            || Array.Exists(["roi", "region", "parcel", "node"], word => name.Contains(word, StringComparison.Ordinal)));

    /// <summary>With as many subjects as regions, the subjects' axis is the one whose slices are symmetric.</summary>
    private static int SubjectAxisOfCube(StridedArray cube)
    {
        double Asymmetry(int axis) => Enumerable.Range(0, Math.Min(3, cube.Shape[0]))
            .Sum(subject => MatrixRepair.Asymmetry(cube.Slice(axis, subject).ToArray(), cube.Shape[0]));

        int usual = cube.Strides[0] > cube.Strides[2] ? 0 : 2;
        return Asymmetry(2 - usual) < Asymmetry(usual) / 100 ? 2 - usual : usual;
    }
}
