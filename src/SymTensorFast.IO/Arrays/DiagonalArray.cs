namespace SymTensorFast.IO;

/// <summary>A sparse matrix as some of its diagonals.</summary>
/// <param name="Shape">Rows and columns.</param>
/// <param name="Offsets">How far above the main diagonal each lies.</param>
/// <param name="Values">A row a diagonal, with each entry in its own column. What falls outside the matrix is padding.</param>
internal sealed record DiagonalArray(int[] Shape, NumericArray Offsets, NumericArray Values) : SparseArray(Shape)
{
    protected override void AddEntries(Span<double> matrix)
    {
        Require(Values.Shape.Length == 2 && Values.Shape[0] == Offsets.Count);
        double[] offsets = Offsets.ToArray();
        double[] values = Values.ToArray();
        int width = Values.Shape[1];
        for (int diagonal = 0; diagonal < offsets.Length; diagonal++)
        {
            for (int column = 0; column < Math.Min(width, Shape[1]); column++)
            {
                double row = column - offsets[diagonal];
                if (row >= 0 && row < Shape[0])
                {
                    Add(matrix, row, column, values[(diagonal * width) + column]);
                }
            }
        }
    }
}
