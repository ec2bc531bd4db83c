namespace SymTensorFast.IO;

/// <summary>A matrix of which only some entries are stored. The rest are 0, and an entry stored twice is their sum.</summary>
internal abstract record SparseArray(int[] Shape) : NumericArray(Shape)
{
    public override string Kind => $"{base.Kind} sparse";

    /// <summary>Reads a shape that a file keeps as two numbers.</summary>
    public static int[] ShapeFrom(NumericArray lengths)
    {
        double[] shape = lengths.Count == 2 ? lengths.ToArray() : [];
        return shape is [>= 0 and <= int.MaxValue, >= 0 and <= int.MaxValue]
            ? [(int)shape[0], (int)shape[1]]
            : throw ContentException.Damaged("a sparse matrix does not have two sizes");
    }

    public sealed override void CopyTo(Span<double> destination)
    {
        destination = destination[..(int)Count];
        destination.Clear();
        AddEntries(destination);
    }

    protected abstract void AddEntries(Span<double> matrix);

    protected void Add(Span<double> matrix, double row, double column, double value)
    {
        Require(row >= 0 && row < Shape[0] && column >= 0 && column < Shape[1]);
        matrix[((int)row * Shape[1]) + (int)column] += value;
    }

    protected void Require(bool isSound)
    {
        if (!isSound)
        {
            throw ContentException.Damaged($"the indices of {Description} do not fit it");
        }
    }
}
