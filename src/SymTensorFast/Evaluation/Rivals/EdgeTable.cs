using System.Diagnostics;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// The entries of the training matrices as separate predictors: centred, free of the confounds, and of unit variance.
/// It copies nothing, and the stack must be under a lease.
/// </summary>
internal sealed unsafe class EdgeTable
{
    /// <summary>Sums are in single precision, so a smaller share of an edge's variance is rounding.</summary>
    private const double LeastShareLeft = 1e-4;

    /// <summary>A diagonal of ones may vary by this much.</summary>
    private const double Rounding = 1e-6;

    private readonly double[] _mean;
    private readonly double[] _variances;
    private readonly CovariateBasis _confounds;

    /// <param name="data">The training subjects.</param>
    /// <param name="mean">Their mean matrix, padded. It stands in for missing entries.</param>
    /// <param name="worker">The threads to use.</param>
    public EdgeTable(Dataset data, double[] mean, Worker worker)
    {
        Data = data;
        _mean = mean;
        Weights = data.WeightShares();
        _confounds = new CovariateBasis(Confounds.Of(data), Weights);
        _variances = new SquareSum(this).Compute(worker);
        Scales = ScalesBeside(_confounds, worker);
    }

    public Dataset Data { get; }

    public Layout Layout => Data.Matrices.Layout;

    /// <summary>One a subject, summing to 1.</summary>
    public double[] Weights { get; }

    /// <summary>What gives each edge unit variance; 0 for one that does not vary.</summary>
    public double[] Scales { get; }

    /// <summary>The same for what some covariates leave of each edge.</summary>
    public double[] ScalesBeside(CovariateBasis basis, Worker worker)
    {
        double[] left = [.. _variances];
        double[][] weighted = [.. basis.Columns.Skip(1).Select(Weighted)];
        foreach (double[] loadings in Sums(weighted, worker))
        {
            TensorPrimitives.Multiply(loadings, loadings, loadings);
            TensorPrimitives.Subtract(left, loadings, left);
        }

        double[] scales = new double[left.Length];
        for (int edge = 0; edge < scales.Length; edge++)
        {
            double least = Math.Max(LeastShareLeft * _variances[edge], Math.Pow(Rounding * _mean[edge], 2));
            scales[edge] = left[edge] > least ? 1 / Math.Sqrt(left[edge]) : 0;
        }

        return scales;
    }

    /// <summary>For each vector of multipliers, Σ multiplier × (matrix - mean), all in one pass.</summary>
    public double[][] Sums(double[][] multipliers, Worker worker) =>
        multipliers.Length == 0 ? [] : new ProductSum(this, multipliers).Compute(worker);

    /// <summary>For each vector of scores, its inner product with every predictor.</summary>
    public double[][] Gradients(IEnumerable<double[]> scores, Worker worker)
    {
        double[][] gradients = Sums([.. scores.Select(WithoutConfounds)], worker);
        foreach (double[] gradient in gradients)
        {
            TensorPrimitives.Multiply(gradient, Scales, gradient);
        }

        return gradients;
    }

    /// <summary>Some predictors, one array each.</summary>
    public double[][] Columns(int[] edges)
    {
        double[][] columns = Array.ConvertAll(edges, _ => new double[Data.Subjects]);
        double[] entries = new double[edges.Length];
        for (int subject = 0; subject < Data.Subjects; subject++)
        {
            Read(Data.Matrices, subject, edges, entries);
            for (int k = 0; k < edges.Length; k++)
            {
                columns[k][subject] = entries[k] * Scales[edges[k]];
            }
        }

        foreach (double[] column in columns)
        {
            _confounds.AddTo(_confounds.Slopes(column, Weights), -1, column);
        }

        return columns;
    }

    /// <summary>
    /// Σ coefficient × (entry - mean) for any subjects, less the confounds' effect on that sum in the training subjects.
    /// </summary>
    public double[] Combine(Dataset subjects, int[] edges, double[] coefficients)
    {
        double[] sums = RawSums(subjects.Matrices, edges, coefficients);
        if (_confounds.Count == 1)
        {
            return sums;
        }

        double[] training = RawSums(Data.Matrices, edges, coefficients);
        double[] effects = _confounds.ToOriginal(_confounds.Slopes(training, Weights));
        double[] confounds = Confounds.Of(subjects);
        int width = effects.Length - 1;
        for (int subject = 0; subject < sums.Length; subject++)
        {
            ReadOnlySpan<double> own = confounds.AsSpan(subject * width, width);
            sums[subject] -= effects[0] + TensorPrimitives.Dot(own, effects.AsSpan(1));
        }

        return sums;
    }

    private double[] RawSums(TensorStack stack, int[] edges, double[] coefficients)
    {
        double[] sums = new double[stack.Subjects];
        double[] entries = new double[edges.Length];
        for (int subject = 0; subject < sums.Length; subject++)
        {
            Read(stack, subject, edges, entries);
            for (int k = 0; k < edges.Length; k++)
            {
                sums[subject] += coefficients[k] * entries[k];
            }
        }

        return sums;
    }

    /// <summary>Some entries of a subject, less their means; 0 where one is missing.</summary>
    private void Read(TensorStack stack, int subject, int[] edges, double[] entries)
    {
        Debug.Assert(stack.Layout.PaddedLength == _mean.Length);
        void* row = stack.Storage.Row(stack.RowOf(subject));
        bool isDouble = stack.Precision == Precision.Double;
        for (int k = 0; k < edges.Length; k++)
        {
            int edge = edges[k];
            double mean = _mean[edge];
            double entry = isDouble ? ((double*)row)[edge] : ((float*)row)[edge];
            entries[k] = double.IsNaN(entry) ? 0 : entry - mean;
        }
    }

    private double[] Weighted(double[] values) => [.. values.Zip(Weights, (value, weight) => value * weight)];

    /// <summary>Projecting the scores off the confounds is the same as projecting every edge.</summary>
    private double[] WithoutConfounds(double[] scores)
    {
        double[] shares = [.. _confounds.Columns.Select(column => TensorPrimitives.Dot<double>(column, scores))];
        double[] projected = new double[scores.Length];
        _confounds.AddTo(shares, -1, projected);
        TensorPrimitives.MultiplyAdd<double>(projected, Weights, scores, projected);
        return projected;
    }

    private sealed class SquareSum(EdgeTable table) : SubjectSum
    {
        public double[] Compute(Worker worker)
        {
            double[] sum = new double[table._mean.Length];
            Sum(table.Data.Matrices.Blocks, sum, worker);
            return sum;
        }

        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
        {
            Span<double> row = arena.TakeDirty<double>(sum.Length);
            for (int subject = first; subject < first + count; subject++)
            {
                double scale = Math.Sqrt(table.Weights[subject]);
                SubjectRows.Centre(table.Data.Matrices, subject, table._mean, scale, row);
                TensorPrimitives.MultiplyAdd<double>(row, row, sum, sum);
            }
        }
    }

    private sealed class ProductSum(EdgeTable table, double[][] multipliers) : SubjectSum
    {
        private readonly int _length = table._mean.Length;

        public double[][] Compute(Worker worker)
        {
            using Arena.Scope scope = worker.Arena.Open();
            Buffer<double> sums = worker.Arena.TakeDirty<double>(multipliers.Length * _length);
            Sum(table.Data.Matrices.Blocks, sums, worker);
            return [.. multipliers.Select((_, vector) => sums.Row(vector, _length).ToArray())];
        }

        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
        {
            Debug.Assert(_length % Triangle.Padding == 0);
            Buffer<float> centred = arena.Take<float>(4 * _length);
            Buffer<float> totals = arena.Take<float>(sum.Length);
            float** rows = stackalloc float*[4];
            double* scales = stackalloc double[4];
            for (int k = 0; k < 4; k++)
            {
                rows[k] = centred.Start + ((nint)k * _length);
            }

            for (int start = first; start < first + count; start += 4)
            {
                int present = Math.Min(4, first + count - start);
                for (int k = 0; k < present; k++)
                {
                    SubjectRows.Centre(table.Data.Matrices, start + k, table._mean, 1, centred.Row(k, _length));
                }

                for (int vector = 0; vector < multipliers.Length; vector++)
                {
                    for (int k = 0; k < 4; k++)
                    {
                        scales[k] = k < present ? multipliers[vector][start + k] : 0;
                    }

                    FourRows.Add(rows, scales, _length, totals.Start + ((nint)vector * _length));
                }
            }

            TensorPrimitives.ConvertTruncating<float, double>(totals, sum);
        }
    }
}
