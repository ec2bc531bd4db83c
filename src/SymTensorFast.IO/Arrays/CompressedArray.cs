namespace SymTensorFast.IO;

/// <summary>A sparse matrix in compressed columns or rows, of single entries or of blocks.</summary>
/// <param name="Shape">Rows and columns.</param>
/// <param name="Starts">Where each column's entries start, and where the last one's end.</param>
/// <param name="Indices">The row of each entry; null if there are none.</param>
/// <param name="Values">The value of each entry, or entries x rows x columns for blocks; null if there are none.</param>
/// <param name="ByColumn">False if rows and columns swap parts.</param>
internal sealed record CompressedArray(
    int[] Shape, NumericArray Starts, NumericArray? Indices, NumericArray? Values, bool ByColumn = true)
    : SparseArray(Shape)
{
    protected override void AddEntries(Span<double> matrix)
    {
        double[] starts = Starts.ToArray();
        double[] indices = Indices?.ToArray() ?? [];
        double[] values = Values?.ToArray() ?? [];
        (int height, int width) = Values?.Shape is [_, int rows, int columns] ? (rows, columns) : (1, 1);
        Require(height > 0 && width > 0);
        long block = (long)height * width;
        int lines = ByColumn ? Shape[1] / width : Shape[0] / height;
        Require(starts.Length == lines + 1L && starts[0] == 0);
        Require(starts[lines] <= Math.Min(indices.Length, values.Length / block));
        for (int line = 0; line < lines; line++)
        {
            Require(starts[line] <= starts[line + 1] && starts[line + 1] <= starts[lines]);
            for (int entry = (int)starts[line]; entry < (int)starts[line + 1]; entry++)
            {
                double top = (ByColumn ? indices[entry] : line) * height;
                double left = (ByColumn ? line : indices[entry]) * width;
                for (int i = 0; i < block; i++)
                {
                    Add(matrix, top + (i / width), left + (i % width), values[(entry * block) + i]);
                }
            }
        }
    }
}
