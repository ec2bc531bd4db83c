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
        double[][][] parts = worker.Map(ScoredSubjects.Chunks, (chunk, _) => WeightedSums(scored, multiples, chunk));
        foreach (double[][] part in parts.Skip(1))
        {
            for (int output = 0; output < part.Length; output++)
            {
                TensorPrimitives.Add(parts[0][output], part[output], parts[0][output]);
            }
        }

        return parts[0];
    }

    /// <summary>One full row-major array an output.</summary>
    public static double[][] Full(ScoredSubjects scored, Worker worker) => Array.ConvertAll(Packed(scored, worker), packed =>
    {
        double[] full = new double[scored.Model.Layout.FullLength];
        scored.Model.Layout.Unpack(packed, full);
        return full;
    });

    /// <summary>For each output, the sum over one chunk of multiple × (row - training mean).</summary>
    private static double[][] WeightedSums(ScoredSubjects scored, double[][] multiples, int chunk)
    {
        RegressionModel model = scored.Model;
        TensorStack stack = scored.Data.Matrices;
        double[] centred = new double[model.Layout.Length];
        double[][] sums = Array.ConvertAll(multiples, _ => new double[centred.Length]);
        using var rows = new ModelRows(model.Basics);
        foreach (int subject in scored.Members(chunk))
        {
            TensorPrimitives.Subtract(rows.Read(stack, subject), model.TrainingMean.AsSpan(), centred);
            if (stack.IsIncomplete(subject))
            {
                centred.AsSpan().Replace(double.NaN, 0);
            }

            for (int output = 0; output < sums.Length; output++)
            {
                TensorPrimitives.MultiplyAdd(centred, multiples[output][subject], sums[output], sums[output]);
            }
        }

        return sums;
    }
}
