using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Models;

namespace SymTensorFast.Recurrence;

/// <summary>Each entry's covariance with a model's adjusted score, from one more pass over the subjects.</summary>
internal static class ForwardPattern
{
    /// <summary>One packed array an output.</summary>
    public static double[][] Packed(ScoredSubjects scored, Worker worker)
    {
        double[] weights = scored.Adjustment.Weights;
        int counted = weights.Count(weight => weight > 0);
        double[][] multiples = Array.ConvertAll(scored.Totals, scored.Adjustment.Residuals);
        foreach (double[] own in multiples)
        {
            TensorPrimitives.Multiply(own, weights, own);
            TensorPrimitives.Multiply(own, counted / Math.Max(1.0, counted - 1), own);
        }

        using PackedStorage.Lease lease = scored.Data.Matrices.Storage.Acquire();
        return new WeightedSums(scored, multiples).Compute(worker);
    }

    /// <summary>One full row-major array an output.</summary>
    public static double[][] Full(ScoredSubjects scored, Worker worker) => Array.ConvertAll(Packed(scored, worker), packed =>
    {
        double[] full = new double[scored.Model.Layout.FullLength];
        scored.Model.Layout.Unpack(packed, full);
        return full;
    });

    /// <summary>For each output, the sum over one chunk of multiple × (row - training mean).</summary>
    private sealed class WeightedSums(ScoredSubjects scored, double[][] multiples) : SubjectSum
    {
        private readonly int _length = scored.Model.Layout.Length;

        public double[][] Compute(Worker worker)
        {
            double[] sums = new double[multiples.Length * _length];
            Sum(scored.Data.Matrices.Blocks, sums, worker);
            return [.. sums.Chunk(_length)];
        }

        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
        {
            TensorStack stack = scored.Data.Matrices;
            Span<double> centred = arena.TakeDirty<double>(_length);
            using var rows = new ModelRows(scored.Model.Basics);
            for (int subject = first; subject < first + count; subject++)
            {
                TensorPrimitives.Subtract(rows.Read(stack, subject), scored.Model.TrainingMean.AsSpan(), centred);
                if (stack.IsIncomplete(subject))
                {
                    centred.Replace(double.NaN, 0);
                }

                for (int output = 0; output < multiples.Length; output++)
                {
                    Span<double> own = sum.Row(output, _length);
                    TensorPrimitives.MultiplyAdd(centred, multiples[output][subject], own, own);
                }
            }
        }
    }
}
