namespace SymTensorFast.IO;

/// <summary>Real numbers with any number of axes, in the order that the file's own tool shows them. Read on demand.</summary>
internal abstract record NumericArray(int[] Shape) : Variable
{
    /// <summary>For each axis, the names along it or null; or empty.</summary>
    public string[]?[] Labels { get; init; } = [];

    /// <summary>The axis of time, if the file says which it is.</summary>
    public int? TimeAxis { get; init; }

    /// <summary>Whether a column that only counted the rows, under no name that says so, was left out.</summary>
    public bool LostCounter { get; init; }

    /// <summary>Whether the format says that the values are Fisher's z.</summary>
    public bool IsFisherZ { get; init; }

    public long Count => CountOf(Shape);

    /// <summary>Whether at most one axis is longer than 1.</summary>
    public bool IsVector => Shape.Count(length => length != 1) <= 1;

    public override string Kind => Shape.Length == 0 ? "one number" : Wording.Shape(Shape);

    /// <summary>The product of a shape, or a number too large for any file where that would overflow.</summary>
    public static long CountOf(ReadOnlySpan<int> shape)
    {
        const long Huge = 1L << 56;
        long count = 1;
        foreach (int length in shape)
        {
            count = length > 0 && count > Huge / length ? Huge : count * length;
        }

        return count;
    }

    public string[]? LabelsOf(int axis) => axis < Labels.Length ? Labels[axis] : null;

    /// <summary>Writes all values, the last axis running fastest.</summary>
    public abstract void CopyTo(Span<double> destination);

    public double[] ToArray()
    {
        Limits.RequireSubjectValues(Count);
        double[] values = new double[Count];
        CopyTo(values);
        return values;
    }
}
