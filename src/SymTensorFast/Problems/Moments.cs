using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>What a fit needs to know of the training matrices before it starts. All rows are packed and padded.</summary>
/// <param name="Loadings">
/// Row k is Σ weight × column k × matrix: how each entry depends on that covariate or confound. Row 0, the intercept's, is
/// the mean of the entries that are present. A covariate's row is of matrices that are rid of the confounds.
/// </param>
/// <param name="Spread">Σ weight × |matrix - mean|², over all entries of the full matrix.</param>
internal sealed record Moments(double[][] Loadings, double Spread)
{
    public static Moments None { get; } = new([[]], 0);

    public double[] Mean => Loadings[0];

    public static Moments Of(TrainingProblem problem, Worker worker)
    {
        TensorStack stack = problem.Stack;
        double[] weights = problem.Weights;
        double[][] columns = problem.Columns;
        int length = stack.Layout.PaddedLength;
        using Arena.Scope scope = worker.Arena.Open();
        double[] mean = new MeanSum(stack, weights).Compute(length, worker);
        Buffer<double> sums = worker.Arena.TakeDirty<double>(columns.Length * length);
        new CentredSum(stack, weights, columns, mean).Compute(sums, worker);

        double[][] loadings = [mean, .. Enumerable.Range(1, columns.Length - 1).Select(k => sums.Row(k, length).ToArray())];
        stack.Layout.Weigh(sums.Row(0, length));
        return WithoutConfounds(problem, loadings, TensorPrimitives.Sum<double>(sums.Row(0, length)));
    }

    /// <summary>From Σ weight × column × matrix for every column, and the spread of the matrices as they are.</summary>
    public static Moments WithoutConfounds(TrainingProblem problem, double[][] loadings, double spread)
    {
        for (int confound = problem.Basis.Count; confound < loadings.Length; confound++)
        {
            double[] slopes = loadings[confound];
            double[] weighted = [.. problem.Columns[confound].Zip(problem.Weights, (value, weight) => value * weight)];
            for (int k = 1; k < problem.Basis.Count; k++)
            {
                double correlation = TensorPrimitives.Dot<double>(weighted, problem.Columns[k]);
                TensorPrimitives.MultiplyAdd(slopes, -correlation, loadings[k], loadings[k]);
            }

            spread -= problem.Layout.Squares(slopes);
        }

        return new Moments(loadings, spread);
    }

    private sealed class MeanSum(TensorStack stack, double[] weights) : SubjectSum
    {
        public double[] Compute(int length, Worker worker)
        {
            Buffer<double> sums = worker.Arena.TakeDirty<double>(2 * length);
            Sum(stack.Blocks, sums, worker);

            double[] mean = new double[length];
            for (int i = 0; i < length; i++)
            {
                double present = 1 - sums[length + i];
                mean[i] = present > 1e-12 ? sums[i] / present : 0;
            }

            return mean;
        }

        /// <summary>The first half of the sum is of the entries present, the second of the weights of those missing.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
        {
            int length = sum.Length / 2;
            Span<double> total = sum.Row(0, length);
            Span<double> missing = sum.Row(1, length);
            Span<double> scratch = arena.TakeDirty<double>(length);
            for (int subject = first; subject < first + count; subject++)
            {
                ReadOnlySpan<double> row = SubjectRows.Widened(stack, subject, scratch);
                if (!stack.IsIncomplete(subject))
                {
                    TensorPrimitives.MultiplyAdd(row, weights[subject], total, total);
                    continue;
                }

                var weight = Vector.Create(weights[subject]);
                for (int i = 0; i < length; i += Vector<double>.Count)
                {
                    var entries = Vector.Create(row[i..]);
                    Vector<double> isMissing = Vector.IsNaN(entries);
                    (Vector.Create<double>(missing[i..]) + (weight & isMissing)).CopyTo(missing[i..]);
                    (Vector.Create<double>(total[i..]) + Vector.AndNot(weight * entries, isMissing)).CopyTo(total[i..]);
                }
            }
        }
    }

    private sealed unsafe class CentredSum(TensorStack stack, double[] weights, double[][] columns, double[] mean) : SubjectSum
    {
        public void Compute(Span<double> sums, Worker worker) => Sum(stack.Blocks, sums, worker);

        /// <summary>Row 0 of the sum is of the squares; the others are the loadings.</summary>
        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
        {
            int length = mean.Length;
            Buffer<double> centred = arena.Take<double>(4 * length);
            double** rows = stackalloc double*[4];
            double* scales = stackalloc double[4];
            for (int start = first, end = first + count; start < end; start += 4)
            {
                for (int k = 0; k < 4; k++)
                {
                    rows[k] = centred.Start + ((nint)k * length);
                    SubjectRows.Centre(stack, Math.Min(start + k, end - 1), mean, 1, centred.Row(k, length));
                }

                for (int column = columns.Length - 1; column >= 0; column--)
                {
                    for (int k = 0; k < 4; k++)
                    {
                        scales[k] = start + k < end ? weights[start + k] * columns[column][start + k] : 0;
                    }

                    if (column == 0)
                    {
                        TensorPrimitives.Multiply<double>(centred, centred, centred);
                    }

                    FourRows.Add(rows, scales, length, sum.Start + ((nint)column * length));
                }
            }
        }
    }
}
