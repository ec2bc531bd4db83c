namespace SymTensorFast.IO;

/// <summary>A matrix in compressed columns or rows.</summary>
/// <param name="Shape">Rows and columns.</param>
/// <param name="Starts">Where each column's entries start, and where the last one's end.</param>
/// <param name="Indices">The row of each entry; null if there are none.</param>
/// <param name="Values">The value of each entry; null if there are none.</param>
/// <param name="ByColumn">False if rows and columns swap parts.</param>
internal sealed record SparseArray(
    int[] Shape, NumericArray Starts, NumericArray? Indices, NumericArray? Values, bool ByColumn = true)
    : NumericArray(Shape)
{
    public override string Kind => $"{base.Kind} sparse";

    public override void CopyTo(Span<double> destination)
    {
        double[] starts = Starts.ToArray(), indices = Indices?.ToArray() ?? [], values = Values?.ToArray() ?? [];
        (int outer, int inner) = ByColumn ? (Shape[1], Shape[0]) : (Shape[0], Shape[1]);
        if (starts.Length != outer + 1L || starts[0] != 0 || !(starts[outer] <= Math.Min(indices.Length, values.Length)))
        {
            throw Damaged();
        }

        destination[..(int)Count].Clear();
        for (int line = 0; line < outer; line++)
        {
            if (!(starts[line] <= starts[line + 1] && starts[line + 1] <= starts[outer]))
            {
                throw Damaged();
            }

            for (int entry = (int)starts[line]; entry < (int)starts[line + 1]; entry++)
            {
                int index = indices[entry] >= 0 && indices[entry] < inner ? (int)indices[entry] : throw Damaged();
                destination[ByColumn ? (index * outer) + line : (line * inner) + index] += values[entry];
            }
        }
    }

    private ContentException Damaged() => ContentException.Damaged($"the indices of {Description} do not fit it");
}
