using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>What a fit needs to know of the training matrices before it starts. All rows are packed and padded.</summary>
/// <param name="Loadings">
/// Row k is Σ weight × basis column k × matrix: how each entry depends on that covariate. Row 0, the intercept's, is
/// the mean of the entries that are present.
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
        CovariateBasis basis = problem.Basis;
        int length = stack.Layout.PaddedLength;
        using Arena.Scope scope = worker.Arena.Open();
        double[] mean = new MeanSum(stack, weights).Compute(length, worker);
        Buffer<double> sums = worker.Arena.TakeDirty<double>(basis.Count * length);
        new CentredSum(stack, weights, basis, mean).Compute(sums, worker);

        Span<double> squares = sums.Row(0, length);
        stack.Layout.Weigh(squares);
        return new Moments([mean, .. Enumerable.Range(1, basis.Count - 1).Select(k => sums.Row(k, length).ToArray())],
            TensorPrimitives.Sum<double>(squares));
    }

    private sealed class MeanSum(TensorStack stack, double[] weights) : SubjectSum
    {
        public double[] Compute(int length, Worker worker)
        {
            Buffer<double> sums = worker.Arena.TakeDirty<double>(2 * length);
            Sum(stack.Subjects, sums, worker);
            double[] mean = new double[length];
            for (int i = 0; i < length; i++)
            {
                double present = 1 - sums[length + i];
                mean[i] = present > 1e-12 ? sums[i] / present : 0;
            }

            return mean;
        }

        /// <summary>The first half of the sum is of the entries present, the second of the weights of those missing.</summary>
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

                for (int i = 0; i < length; i++)
                {
                    if (double.IsNaN(row[i]))
                    {
                        missing[i] += weights[subject];
                    }
                    else
                    {
                        total[i] += weights[subject] * row[i];
                    }
                }
            }
        }
    }

    private sealed unsafe class CentredSum(TensorStack stack, double[] weights, CovariateBasis basis, double[] mean) : SubjectSum
    {
        public void Compute(Span<double> sums, Worker worker) => Sum(stack.Subjects, sums, worker);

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

                for (int column = basis.Count - 1; column >= 0; column--)
                {
                    for (int k = 0; k < 4; k++)
                    {
                        scales[k] = start + k < end ? weights[start + k] * basis.Columns[column][start + k] : 0;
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
