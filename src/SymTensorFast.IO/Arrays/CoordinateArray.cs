namespace SymTensorFast.IO;

/// <summary>A sparse matrix as the row, column and value of each entry, counted from <paramref name="FirstIndex"/>.</summary>
internal sealed record CoordinateArray(
    int[] Shape, NumericArray Rows, NumericArray Columns, NumericArray Values, int FirstIndex = 0)
    : SparseArray(Shape)
{
    protected override void AddEntries(Span<double> matrix)
    {
        Require(Rows.Count == Values.Count && Columns.Count == Values.Count);
        double[] rows = Rows.ToArray();
        double[] columns = Columns.ToArray();
        double[] values = Values.ToArray();
        for (int entry = 0; entry < values.Length; entry++)
        {
            Add(matrix, rows[entry] - FirstIndex, columns[entry] - FirstIndex, values[entry]);
        }
    }
}
