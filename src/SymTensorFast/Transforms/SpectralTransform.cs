using System.Numerics.Tensors;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Transforms;

/// <summary>The transforms that act on a matrix's eigenvalues.</summary>
internal static class SpectralTransform
{
    /// <summary>The logarithm is nearly linear below this share of the mean eigenvalue.</summary>
    private const double Knee = 0.4;

    /// <summary>Any matrix may have been rounded to this share of its largest variance.</summary>
    private const double UsualStep = 1e-3;

    /// <summary>A coarser step, up to this share, counts only if the entries show it.</summary>
    private const double CoarsestStep = 2e-2;

    /// <summary>Up to this size the managed eigensolver is as fast as LAPACK's, or faster.</summary>
    private const int LargestManaged = 256;

    private const string Remedy =
        "It needs correlations or covariances, computed from the same time points for all regions and not thresholded; "
        + "Fisher z values need a diagonal of 0. Give those, or use --transform log1p for counts, or --transform none.";

    /// <inheritdoc cref="MatrixTransform.TryApply" path="/returns"/>
    public static string? TryApply(MatrixTransform transform, Span<double> packed, int regions)
    {
        using var matrix = new RestoredMatrix(packed, regions, transform.FisherZ);
        int size = matrix.Size;
        if (size == 0)
        {
            return null;
        }

        if (!TensorPrimitives.IsFiniteAll<double>(matrix.Values))
        {
            return "it has an infinite entry. Give it a finite value, or NaN to mark it missing.";
        }

        double variance = LargestVariance(matrix);
        using var vectors = AlignedScratch.CopyOf(matrix.Values);
        using var values = new AlignedScratch(size);
        if (size <= LargestManaged)
        {
            TridiagonalEigen.Decompose(vectors.Span, size, values.Span);
        }
        else
        {
            LinearAlgebraBackend.Current.SymmetricEigen(vectors.Span, size, values.Span);
        }

        double least = values.Span[0];
        if (least < -Slack(UsualStep * variance, size) && least < -Slack(Step(packed, variance), size))
        {
            return InvariantText.Of(
                $"it is not positive semi-definite, with an eigenvalue of {least:G3} beside a largest of "
                + $"{values.Span[^1]:G3}. {Remedy}");
        }

        Compose(transform.Kind, values.Span, vectors.Span, matrix.Values);
        matrix.CopyTo(packed);
        return null;
    }

    /// <summary>Whether <see cref="TryApply"/> would succeed, at a small part of its cost.</summary>
    public static bool Suits(ReadOnlySpan<double> packed, int regions, bool fisherZ)
    {
        using var matrix = new RestoredMatrix(packed, regions, fisherZ);
        int size = matrix.Size;

        // A little less than the transform allows, so that rounding cannot make the two disagree.
        double shift = 0.999 * Slack(Step(packed, LargestVariance(matrix)), size);
        for (int region = 0; region < size; region++)
        {
            matrix.Values[region * (size + 1)] += shift;
        }

        using var unused = new AlignedScratch(size);
        unused.Span.Clear();
        return LinearAlgebraBackend.Current.TrySolvePositiveDefinite(matrix.Values, size, unused.Span);
    }

    /// <summary>Rounding to a step moves an eigenvalue by up to about 0.6 × step × √size.</summary>
    private static double Slack(double step, int size) => step * Math.Sqrt(size);

    /// <summary>What the entries may have been rounded to.</summary>
    private static double Step(ReadOnlySpan<double> packed, double variance)
    {
        double coarse = Math.Pow(10, Math.Floor(Math.Log10(CoarsestStep * variance)));
        foreach (double entry in packed)
        {
            double steps = entry / coarse;
            if (Math.Abs(steps - Math.Round(steps)) > 1e-3)
            {
                return UsualStep * variance;
            }
        }

        return coarse;
    }

    private static double LargestVariance(RestoredMatrix matrix)
    {
        double largest = 0;
        for (int region = 0; region < matrix.Size; region++)
        {
            largest = Math.Max(largest, matrix.Values[region * (matrix.Size + 1)]);
        }

        return largest;
    }

    /// <summary>Writes the lower triangle of Σ f(value) × vector × vectorᵀ, over the positive values.</summary>
    private static void Compose(Transform kind, ReadOnlySpan<double> values, Span<double> vectors, Span<double> result)
    {
        int size = values.Length;
        double total = 0;
        foreach (double value in values)
        {
            total += Math.Max(value, 0);
        }

        int rank = 0;
        for (int row = 0; row < size; row++)
        {
            double value = values[row];
            if (value > 0)
            {
                double weight = kind == Transform.Root ? Math.Sqrt(value) : Math.Log(1 + (value / (Knee * total / size)));
                TensorPrimitives.Multiply(vectors.Slice(row * size, size), Math.Sqrt(weight), vectors.Slice(rank * size, size));
                rank++;
            }
        }

        TiledProduct.LowerGram(vectors, rank, size, result);
    }
}
