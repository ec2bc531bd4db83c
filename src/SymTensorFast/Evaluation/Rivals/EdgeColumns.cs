using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Single-precision copies of the few edges that a lasso works on, each contiguous over the subjects.
/// They last as long as the scope of the arena that is open when they are loaded.
/// </summary>
internal sealed unsafe class EdgeColumns(EdgeTable table, Arena arena)
{
    private const int EdgesAtOnce = 128;

    private readonly Buffer<float>[] _columns = new Buffer<float>[table.Scales.Length];

    /// <summary>The subjects, padded with zeros.</summary>
    public int Stride { get; } = Triangle.Pad(table.Data.Subjects);

    public Span<float> this[int edge] => _columns[edge];

    public void Load(IEnumerable<int> edges, Worker worker)
    {
        int[] absent = [.. edges.Where(edge => _columns[edge].Length == 0).Distinct().Order()];
        int[][] batches = [.. absent.Chunk(EdgesAtOnce)];
        foreach (int[] batch in batches)
        {
            Buffer<float> room = arena.Take<float>(batch.Length * Stride);
            foreach ((int position, int edge) in batch.Index())
            {
                _columns[edge] = room.Slice(position * Stride, Stride);
            }
        }

        worker.For(batches.Length, (batch, _) =>
        {
            foreach ((int edge, double[] column) in batches[batch].Zip(table.Columns(batches[batch])))
            {
                TensorPrimitives.ConvertTruncating<double, float>(column, _columns[edge]);
            }
        });
    }

    /// <summary>
    /// products[v × edges + k] = vector v · edge k. The vectors are <see cref="Stride"/> long, one after another.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<int> edges, Buffer<float> vectors, Span<double> products)
    {
        // Four columns of this many subjects stay in the first-level cache while the vectors pass.
        const int Tile = 1024;
        int count = vectors.Length / Stride;
        float** rows = stackalloc float*[4];
        float* dots = stackalloc float[8];
        products.Clear();
        for (int first = 0; first < Stride; first += Tile)
        {
            int length = Math.Min(Tile, Stride - first);
            for (int start = 0; start < edges.Length; start += 4)
            {
                int present = PointAt(edges[start..], first, rows);
                for (int vector = 0; vector < count; vector += 2)
                {
                    int pair = Math.Min(2, count - vector);
                    float* one = vectors.Start + ((nint)vector * Stride) + first;
                    DotFourByTwo(rows, one, one + ((pair - 1) * Stride), length, dots);
                    for (int which = 0; which < pair; which++)
                    {
                        Span<double> sums = products.Slice(((vector + which) * edges.Length) + start, present);
                        for (int k = 0; k < present; k++)
                        {
                            sums[k] += dots[(4 * which) + k];
                        }
                    }
                }
            }
        }
    }

    /// <summary>sum += Σ coefficient × edge.</summary>
    public void Add(ReadOnlySpan<int> edges, ReadOnlySpan<double> coefficients, Buffer<float> sum)
    {
        Debug.Assert(sum.Length == Stride);
        float** rows = stackalloc float*[4];
        double* scales = stackalloc double[4];
        for (int start = 0; start < edges.Length; start += 4)
        {
            int present = PointAt(edges[start..], 0, rows);
            for (int k = 0; k < 4; k++)
            {
                scales[k] = k < present ? coefficients[start + k] : 0;
            }

            FourRows.Add(rows, scales, Stride, sum.Start);
        }
    }

    /// <summary>Four rows times one vector, then times another. Eight sums at once keep the multipliers busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DotFourByTwo(float** rows, float* first, float* second, nint length, float* dots)
    {
        Debug.Assert(length % Vector<float>.Count == 0);
        float* row0 = rows[0], row1 = rows[1], row2 = rows[2], row3 = rows[3];
        Vector<float> first0 = default, first1 = default, first2 = default, first3 = default;
        Vector<float> second0 = default, second1 = default, second2 = default, second3 = default;
        for (nint i = 0; i < length; i += Vector<float>.Count)
        {
            Vector<float> one = Vector.Load(first + i);
            Vector<float> other = Vector.Load(second + i);
            Vector<float> row = Vector.Load(row0 + i);
            first0 = Vector.MultiplyAddEstimate(row, one, first0);
            second0 = Vector.MultiplyAddEstimate(row, other, second0);
            row = Vector.Load(row1 + i);
            first1 = Vector.MultiplyAddEstimate(row, one, first1);
            second1 = Vector.MultiplyAddEstimate(row, other, second1);
            row = Vector.Load(row2 + i);
            first2 = Vector.MultiplyAddEstimate(row, one, first2);
            second2 = Vector.MultiplyAddEstimate(row, other, second2);
            row = Vector.Load(row3 + i);
            first3 = Vector.MultiplyAddEstimate(row, one, first3);
            second3 = Vector.MultiplyAddEstimate(row, other, second3);
        }

        dots[0] = Vector.Sum(first0);
        dots[1] = Vector.Sum(first1);
        dots[2] = Vector.Sum(first2);
        dots[3] = Vector.Sum(first3);
        dots[4] = Vector.Sum(second0);
        dots[5] = Vector.Sum(second1);
        dots[6] = Vector.Sum(second2);
        dots[7] = Vector.Sum(second3);
    }

    /// <summary>At the first four edges; the last is repeated where there are fewer. Returns how many there are.</summary>
    private int PointAt(ReadOnlySpan<int> edges, int subject, float** rows)
    {
        int present = Math.Min(4, edges.Length);
        for (int k = 0; k < 4; k++)
        {
            Buffer<float> column = _columns[edges[Math.Min(k, present - 1)]];
            Debug.Assert(column.Length == Stride, "The edge was loaded.");
            rows[k] = column.Start + subject;
        }

        return present;
    }
}
