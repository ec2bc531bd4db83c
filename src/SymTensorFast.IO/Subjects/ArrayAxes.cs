namespace SymTensorFast.IO;

/// <summary>Tells which axis of an array runs over subjects, and which over regions.</summary>
internal static class ArrayAxes
{
    public static ArrayStack AsMatrices(NumericArray array, List<Variable> variables, ArrayRequest request)
    {
        if (array is StridedArray { Name: "Z", Shape: [int sources, int targets, ..] } conn && targets >= sources
            && FileLabels.RegionNames(variables, sources) is not null)
        {
            // CONN lists the sources first among its targets.
            bool isConn = variables.Exists(variable => variable.Name is "names2" or "DOF");
            array = conn.Range(1, 0, sources) with { IsFisherZ = isConn };
        }

        switch (array)
        {
            case { Shape.Length: 2, TimeAxis: not null } when array.Shape[0] != array.Shape[1]:
                throw new ContentException(
                    $"It holds a time series, {array.Description}. Use --timeseries.", InputProblem.SizeMismatch);
            case { Shape: [> 1 and int rows, int columns] } when rows == columns && request.Triangle is null:
                Limits.RequireRegions(rows);
                return ArrayStack.Of(FileLabels.Labelled(array, variables));
            case { Count: > 0 } when TryArrays(array, request) is { } arrays:
                return arrays;
            case StridedArray { Shape: [> 0 and int first, > 1 and int middle, > 0 and int last] } stack
                when first == middle || middle == last:
                Limits.RequireRegions(middle);
                RequireOne(stack, request);
                return Slices(stack, SubjectAxisOfMatrices(stack), variables);
            case StridedArray { Shape.Length: 1 or 2, Count: > 0 } rows when MatrixRows.TryRead(rows, request) is { } stack:
                return stack;
            default:
                string hint = array.Shape is [> 2, > 1] ? "If these are time series, use --timeseries." : "Check the path.";
                throw new ContentException(
                    $"It holds {array.Description}, which is neither a square matrix nor a stack of them. "
                    + (AdviceOnPicking(array, subjectAxis: null) ?? hint),
                    InputProblem.SizeMismatch);
        }
    }

    public static ArrayStack AsSeries(NumericArray array, List<Variable> variables, ArrayRequest request)
    {
        if (array.Shape is [> 1, > 1])
        {
            return ArrayStack.Of(FileLabels.Labelled(array, variables));
        }

        if (array is not StridedArray { Shape: [> 1, > 1, > 1] } stack)
        {
            string remedy = array is StridedArray { Shape.Length: 4, Count: > 0 } deeper
                ? Picking(deeper, axis => axis == Array.IndexOf(deeper.Shape, deeper.Shape.Min()))
                : "Check the path.";
            throw new ContentException(
                $"It holds {array.Description}, which is not a time series of two or more regions. {remedy}",
                InputProblem.SizeMismatch);
        }

        RequireOne(stack, request);
        int axis = SeriesAxes.OfSubjects(stack, request.Layout);
        string other = axis == 0 ? "[:,:,*]" : "[*,:,:]";
        return Slices(stack, axis, variables) with
        {
            Warning = $"{ReadAlong(stack, axis)} If it is the other end, say so with --variable '{stack.Group}{other}'.",
        };
    }

    public static ArrayStack Slices(StridedArray stack, int axis, List<Variable> variables)
    {
        if (stack.Shape.Length < 3 || stack.Count == 0)
        {
            throw new ContentException(
                $"{stack.Description} has no matrix or series along that axis. Correct --variable.", InputProblem.InvalidOption);
        }

        string[]?[] labels = FileLabels.Labelled(stack.Slice(axis, 0), variables).Labels;
        return new ArrayStack(stack.Shape[axis], subject => Grid.Of(stack.Slice(axis, subject) with { Labels = labels }));
    }

    /// <summary>How to pick one matrix a subject; null unless two neighbouring axes are as long, and there are others.</summary>
    public static string? AdviceOnPicking(NumericArray array, int? subjectAxis)
    {
        int[] shape = array.Shape;
        int rows = Enumerable.Range(0, Math.Max(0, shape.Length - 1))
            .Where(axis => shape[axis] == shape[axis + 1])
            .OrderByDescending(axis => shape[axis])
            .FirstOrDefault(-1);
        if (array is not StridedArray { Shape.Length: > 2, Count: > 0 } dense || rows < 0)
        {
            return null;
        }

        // There are more subjects than bands or conditions, wherever they stand.
        int[] others = [.. Enumerable.Range(0, shape.Length).Except([rows, rows + 1])];
        int? kept = subjectAxis is null ? null : others.MaxBy(axis => (shape[axis], axis == subjectAxis));
        return Picking(dense, axis => axis != kept && others.Contains(axis));
    }

    private static string Picking(StridedArray array, Func<int, bool> isPicked) =>
        $"If an axis runs over frequency bands, conditions or sessions, pick one, as with {ArraySlice.Example(array, isPicked)}.";

    private static string ReadAlong(StridedArray stack, int axis) =>
        $"{stack.Description} was read as {stack.Shape[axis]} subjects, along its {(axis == 0 ? "first" : "last")} axis.";

    private static void RequireOne(StridedArray stack, ArrayRequest request)
    {
        if (request.IsOneSubject)
        {
            int shortest = Array.IndexOf(stack.Shape, stack.Shape.Min());
            string advice = AdviceOnPicking(stack, subjectAxis: null) ?? Picking(stack, axis => axis == shortest);
            throw new ContentException(
                $"It holds {stack.Description}, but each file of a folder must hold one subject. {advice} "
                + "If it is a stack of subjects, give this file alone, or a glob without it.");
        }
    }

    private static bool IsCube(ReadOnlySpan<int> shape) => shape.Length > 2 && !shape.ContainsAnyExcept(shape[0]);

    /// <summary>Subjects whose arrays are not square matrices; null if these could be such matrices, or must be.</summary>
    private static ArrayStack? TryArrays(NumericArray array, ArrayRequest request)
    {
        int[] shape = array.Shape;
        bool isFree = request is { AnyShape: true, Triangle: null, Regions: null };
        if (request.IsOneSubject)
        {
            return IsCube(shape) || (isFree && shape.Length > 0) ? ArrayStack.Of(array) : null;
        }

        if (array is not StridedArray { Shape.Length: > 1 } stack || (shape.Length < 4 && !isFree))
        {
            return null;
        }

        if (shape is [int first, int middle, int last]
            && (middle == last || (first == middle && stack.Strides[0] < stack.Strides[2])))
        {
            return null;
        }

        // NumPy users put subjects first, and MATLAB users last; a table has them in its rows.
        bool isFirst = IsCube(shape.AsSpan(1)) != IsCube(shape.AsSpan(..^1)) && !isFree
            ? IsCube(shape.AsSpan(1))
            : shape.Length == 2 || stack.Strides[0] > stack.Strides[^1];
        int axis = isFirst ? 0 : shape.Length - 1;
        string? advice = AdviceOnPicking(stack, axis);
        return new ArrayStack(shape[axis], subject => Grid.Of(stack.Slice(axis, subject), advice))
        {
            Warning = ReadAlong(stack, axis),
        };
    }

    /// <summary>With as many subjects as regions, the subjects' axis is the one whose slices are symmetric.</summary>
    private static int SubjectAxisOfMatrices(StridedArray stack)
    {
        int side = stack.Shape[1];
        if (!IsCube(stack.Shape))
        {
            return stack.Shape[0] != side ? 0 : 2;
        }

        double Asymmetry(int axis) => Enumerable.Range(0, Math.Min(3, side))
            .Sum(subject => MatrixRepair.Asymmetry(stack.Slice(axis, subject).ToArray(), side));

        int usual = stack.Strides[0] > stack.Strides[2] ? 0 : 2;
        return Asymmetry(2 - usual) < Asymmetry(usual) / 100 ? 2 - usual : usual;
    }
}
