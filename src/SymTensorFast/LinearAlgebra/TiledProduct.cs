using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Row-major matrix products on one thread, in tiles that fit the vector registers. The caller checks sizes.</summary>
/// <remarks>Each entry is summed in the order of the inner index, whatever the vector width or the addresses.</remarks>
internal static unsafe class TiledProduct
{
    private const int TileRows = 4;

    /// <summary>Inner indices taken at a time: few enough for a panel of the right operand to stay in the first cache.</summary>
    private const int PanelDepth = 256;

    private static int TileColumns => 2 * Vector<double>.Count;

    /// <summary>destination = op(left) op(right).</summary>
    public static void Multiply(
        ReadOnlySpan<double> left, bool transposeLeft, ReadOnlySpan<double> right, bool transposeRight,
        int rows, int columns, int inner, Span<double> destination)
    {
        Debug.Assert(left.Length >= (long)rows * inner, "The left operand is read through a pointer.");
        Debug.Assert(right.Length >= (long)inner * columns, "The right operand is read through a pointer.");
        fixed (double* leftStart = left, rightStart = right)
        {
            Operand leftRows = transposeLeft ? new(leftStart, rows, 1, rows) : new(leftStart, rows, inner, 1);
            Operand rightColumns = transposeRight ? new(rightStart, columns, inner, 1) : new(rightStart, columns, 1, columns);
            Accumulate(leftRows, rightColumns, inner, lowerOnly: false, destination);
        }
    }

    /// <summary>
    /// The lower triangle of matrix' matrix (columns x columns), in half the time. The rest of it is undefined.
    /// </summary>
    public static void LowerGram(ReadOnlySpan<double> matrix, int rows, int columns, Span<double> destination)
    {
        fixed (double* start = matrix[..(rows * columns)])
        {
            var operand = new Operand(start, columns, 1, columns);
            Accumulate(operand, operand, rows, lowerOnly: true, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Operand left, Operand right, int inner, bool lowerOnly, Span<double> destination)
    {
        destination[..(left.Lines * right.Lines)].Clear();
        using var panel = new AlignedScratch(PanelDepth * TileColumns);
        Span<Vector<double>> tile = stackalloc Vector<double>[2 * TileRows];
        ReadOnlySpan<double> sums = MemoryMarshal.Cast<Vector<double>, double>(tile);
        for (int first = 0; first < inner; first += PanelDepth)
        {
            int depth = Math.Min(PanelDepth, inner - first);
            for (int column = 0; column < right.Lines; column += TileColumns)
            {
                int width = Math.Min(TileColumns, right.Lines - column);
                Pack(right, column, width, first, depth, panel.Start);
                for (int row = lowerOnly ? column : 0; row < left.Lines; row += TileRows)
                {
                    MultiplyTile(left, row, first, depth, panel.Start, tile);
                    for (int i = 0; i < Math.Min(TileRows, left.Lines - row); i++)
                    {
                        Span<double> target = destination.Slice(((row + i) * right.Lines) + column, width);
                        for (int j = 0; j < target.Length; j++)
                        {
                            target[j] += sums[(i * TileColumns) + j];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(Operand right, int column, int width, int first, int depth, double* panel)
    {
        for (int k = 0; k < depth; k++, panel += TileColumns)
        {
            double* source = right.At(column, first + k);
            if (width == TileColumns && right.LineStride == 1)
            {
                Vector.Load(source).Store(panel);
                Vector.Load(source + Vector<double>.Count).Store(panel + Vector<double>.Count);
                continue;
            }

            for (int j = 0; j < TileColumns; j++)
            {
                panel[j] = j < width ? source[j * right.LineStride] : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyTile(Operand left, int row, int first, int depth, double* panel, Span<Vector<double>> tile)
    {
        // Past the last row the tile repeats it, and the caller drops those sums.
        int last = left.Lines - 1;
        double* row0 = left.At(row, first), row1 = left.At(Math.Min(row + 1, last), first);
        double* row2 = left.At(Math.Min(row + 2, last), first), row3 = left.At(Math.Min(row + 3, last), first);
        Vector<double> low0 = default, low1 = default, low2 = default, low3 = default;
        Vector<double> high0 = default, high1 = default, high2 = default, high3 = default;
        nint step = left.InnerStride;
        nint offset = 0;
        for (double* end = panel + (depth * TileColumns); panel < end; panel += TileColumns)
        {
            Vector<double> low = Vector.Load(panel), high = Vector.Load(panel + Vector<double>.Count);
            Vector<double> scale = new(row0[offset]);
            low0 = Vector.MultiplyAddEstimate(scale, low, low0);
            high0 = Vector.MultiplyAddEstimate(scale, high, high0);
            scale = new(row1[offset]);
            low1 = Vector.MultiplyAddEstimate(scale, low, low1);
            high1 = Vector.MultiplyAddEstimate(scale, high, high1);
            scale = new(row2[offset]);
            low2 = Vector.MultiplyAddEstimate(scale, low, low2);
            high2 = Vector.MultiplyAddEstimate(scale, high, high2);
            scale = new(row3[offset]);
            low3 = Vector.MultiplyAddEstimate(scale, low, low3);
            high3 = Vector.MultiplyAddEstimate(scale, high, high3);
            offset += step;
        }

        tile[0] = low0;
        tile[1] = high0;
        tile[2] = low1;
        tile[3] = high1;
        tile[4] = low2;
        tile[5] = high2;
        tile[6] = low3;
        tile[7] = high3;
    }

    /// <summary>The rows of a left operand or the columns of a right one, each a line along the inner index.</summary>
    private readonly struct Operand(double* start, int lines, nint lineStride, nint innerStride)
    {
        public int Lines => lines;

        public nint LineStride => lineStride;

        public nint InnerStride => innerStride;

        public double* At(int line, int inner) => start + (line * lineStride) + (inner * innerStride);
    }
}
