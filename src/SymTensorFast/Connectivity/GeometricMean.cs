using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>The matrix about which the subjects' whitened logarithms average to zero.</summary>
internal static class GeometricMean
{
    /// <summary>The root mean square entry of that average at which to stop. It has no unit.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>As in nilearn. Only a region that nearly all subjects lack takes longer, and any reference is usable.</summary>
    private const int MostIterations = 30;

    /// <summary>The curvature is at least 1 on complete data, and a region that half the subjects lack halves it.</summary>
    private const double LongestStep = 2;

    /// <summary>Sums run over this many blocks of subjects, added in order, whatever the number of threads.</summary>
    private const int Blocks = 32;

    /// <summary>Returns a packed triangle, found by gradient descent with Barzilai-Borwein steps.</summary>
    public static double[] Of(SymmetricStack covariances, Worker worker)
    {
        int regions = covariances.Regions;
        double[] mean = Start(covariances, worker);
        var whitening = Whitening.Of(mean, regions);
        double[]? previous = null;
        double length = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] direction = Average(covariances, worker, (matrix, subject) =>
                whitening.Logarithm(matrix, subject, matrix, stackalloc bool[regions]));
            if (previous is not null)
            {
                double squared = Inner(previous, previous, regions);
                double fall = squared - Inner(previous, direction, regions);
                length = fall > 0 ? Math.Min(LongestStep, length * squared / fall) : 1;
            }

            whitening = whitening.Move([.. direction.Select(value => length * value)]);
            previous = direction;
            if (Math.Sqrt(Inner(direction, direction, regions)) <= Tolerance * regions)
            {
                break;
            }
        }

        whitening.CopyReferenceTo(mean);
        return mean;
    }

    /// <summary>The arithmetic mean, with each missing region uncorrelated and of the subject's average variance.</summary>
    private static double[] Start(SymmetricStack covariances, Worker worker)
    {
        int regions = covariances.Regions;
        return Average(covariances, worker, (packed, _) =>
        {
            using var matrix = new AlignedScratch(regions * regions);
            Span<bool> missing = stackalloc bool[regions];
            Triangle.Unpack(packed, regions, matrix.Span);
            int present = regions - MissingRegions.Find(matrix.Span, missing);
            double variance = 0;
            for (int region = 0; region < regions; region++)
            {
                variance += missing[region] ? 0 : matrix.Span[region * (regions + 1)] / present;
            }

            MissingRegions.Fill(packed, missing, edge: 0, diagonal: variance);
        });
    }

    /// <summary>The mean of the subjects' packed matrices, each first changed in place.</summary>
    private static double[] Average(SymmetricStack stack, Worker worker, Action<Span<double>, int> change)
    {
        int length = Triangle.Length(stack.Regions);
        int blocks = Math.Min(Blocks, stack.Subjects);
        double[][] sums = worker.Map(blocks, (block, lane) =>
        {
            double[] sum = new double[length];
            using var matrix = new AlignedScratch(length);
            for (int subject = block; subject < stack.Subjects; subject += blocks)
            {
                lane.Cancellation.ThrowIfCancellationRequested();
                stack.CopyPackedTo(subject, matrix.Span);
                change(matrix.Span, subject);
                TensorPrimitives.Add(sum, matrix.Span, sum);
            }

            return sum;
        });

        double[] mean = new double[length];
        foreach (double[] sum in sums)
        {
            TensorPrimitives.MultiplyAdd(sum, 1.0 / stack.Subjects, mean, mean);
        }

        return mean;
    }

    /// <summary>The inner product of two packed matrices, over all their entries.</summary>
    private static double Inner(double[] left, double[] right, int regions)
    {
        double sum = 0;
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                sum += (column == row ? 1 : 2) * left[entry] * right[entry];
                entry++;
            }
        }

        return sum;
    }
}
