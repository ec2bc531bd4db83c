using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>
/// Σ weight × (row - centre)(row - centre)ᵀ over a training set, as <paramref name="Unit"/> times single-precision entries.
/// </summary>
internal sealed unsafe record GramMatrix(Buffer<float> Entries, int Stride, double Unit, double[] Centre)
{
    private const int RowsInBatch = 192;

    /// <summary>The gradient of the loss where every coefficient is zero.</summary>
    public double[] FirstGradient { get; init; } = [];

    public static long Bytes(Layout layout) => (long)Math.Pow(CrossProduct.PaddedColumns(layout.PaddedLength), 2) * sizeof(float);

    /// <summary>
    /// For each block of a partition, which may be empty, the matrix of all the other subjects, from one read of the data.
    /// They last as long as the open scope of the worker's arena. No entry may be missing.
    /// </summary>
    public static GramMatrix[] LeavingOut(int[][] blocks, TrainingProblem whole, Worker worker)
    {
        int length = whole.Layout.PaddedLength;
        int stride = CrossProduct.PaddedColumns(length);
        Buffer<float>[] sums = Array.ConvertAll(blocks, _ => worker.Arena.Take<float>(stride * stride));
        for (int block = 0; block < blocks.Length; block++)
        {
            Accumulate(blocks[block], whole, sums[block], worker);
        }

        worker.For(length, (row, lane) =>
        {
            using Arena.Scope scope = lane.Arena.Open();
            Span<float> total = lane.Arena.Take<float>(stride);
            foreach (Buffer<float> sum in sums)
            {
                TensorPrimitives.Add(total, sum.Row(row, stride), total);
            }

            foreach (Buffer<float> sum in sums)
            {
                TensorPrimitives.Subtract(total, sum.Row(row, stride), sum.Row(row, stride));
            }
        });
        return worker.Map(blocks.Length, (block, _) =>
        {
            CrossProduct.MirrorUpper(sums[block].Start, length, stride);
            double share = 1 - blocks[block].Sum(subject => whole.Weights[subject]);
            return new GramMatrix(sums[block], stride, whole.Moments.Spread / share, whole.Moments.Mean);
        });
    }

    /// <summary>Threads share out the columns, not the subjects, so they need no sums of their own and change no bit.</summary>
    private static void Accumulate(int[] subjects, TrainingProblem whole, Buffer<float> sum, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        int length = whole.Layout.PaddedLength;
        int stride = CrossProduct.PaddedColumns(length);
        int strips = stride / CrossProduct.Strip;
        Buffer<float> batch = worker.Arena.Take<float>(stride * RowsInBatch);
        int first = 0;
        int rows = 0;
        Action<int, Worker> copy = (row, lane) => CopyRow(whole, subjects[first + row], batch, row, lane.Arena);
        Action<int, Worker> multiply = (strip, _) =>
            CrossProduct.AddStrip(batch.Start, rows, RowsInBatch, length, strips - 1 - strip, sum.Start);
        for (; first < subjects.Length; first += rows)
        {
            rows = Math.Min(RowsInBatch, subjects.Length - first);
            worker.For(rows, copy);
            worker.For(strips, multiply);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyRow(TrainingProblem whole, int subject, Span<float> batch, int row, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<float> centred = arena.TakeDirty<float>(whole.Moments.Mean.Length);
        SubjectRows.Centre(
            whole.Stack, subject, whole.Moments.Mean, Math.Sqrt(whole.Weights[subject] / whole.Moments.Spread), centred);
        for (int column = 0; column < centred.Length; column += CrossProduct.Strip)
        {
            centred[column..Math.Min(centred.Length, column + CrossProduct.Strip)].CopyTo(
                batch[CrossProduct.Index(row, column, RowsInBatch)..]);
        }
    }
}
