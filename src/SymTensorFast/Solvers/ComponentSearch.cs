using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Solvers;

/// <summary>Finds the gradient's leading sparse directions, of either sign, by truncated power iterations.</summary>
internal sealed class ComponentSearch(SymmetricObjective objective, SampledCurvature curvature) : IComponentSearch
{
    public const double SupportRatio = 0.6;

    private const int PowerSteps = 8;

    /// <summary>The curvature only ranks and scales the candidates, so a few hundred subjects are enough.</summary>
    private const int MostPanels = 12;

    private readonly FactorProducts _products = new();

    public void Plant(Candidate candidate, Iterate iterate, int component)
    {
        TensorPrimitives.Multiply(candidate.Vector, candidate.Norm, objective.Factor(iterate, component));
        iterate.Signs[component] = candidate.Sign;
    }

    public Span<Candidate> Find(Iterate iterate, Arena arena)
    {
        int regions = objective.Regions, sizes = 1, count = 0;
        for (int support = regions; (support = (int)(support * SupportRatio)) >= 2;)
        {
            sizes++;
        }

        Span<Candidate> candidates = arena.TakeDirty<Candidate>(2 * sizes);
        Buffer<double> vectors = arena.TakeDirty<double>(2 * sizes * regions), ends = arena.TakeDirty<double>(2 * regions);
        using Arena.Scope scope = arena.Open();
        double radius = Lanczos.Extremes(iterate.Gradient, ends.Row(0, regions), ends.Row(1, regions), arena);
        for (int size = 0, support = regions; size < sizes && radius > 0; size++, support = (int)(support * SupportRatio))
        {
            for (int end = 0; end < 2; end++)
            {
                double sign = end == 0 ? 1 : -1,
                    descent = Truncate(iterate.Gradient, -sign / radius, support, ends.Row(end, regions), arena);
                if (descent > 0)
                {
                    ends.Row(end, regions).CopyTo(vectors.Row(count, regions));
                    candidates[count] = new Candidate(vectors.Slice(count++ * regions, regions), sign, descent * radius, 0)
                    {
                        Degree = 2,
                        Length = TensorPrimitives.SumOfMagnitudes<double>(ends.Row(end, regions)),
                    };
                }
            }
        }

        _products.SetQuadraticForms(vectors.Span[..(count * regions)], regions, arena);
        return WithCurvature(candidates[..count], _products, curvature, objective.Ridge, iterate, arena);
    }

    /// <summary>
    /// Keeps an image's largest entries, as a unit vector. False, with the vector as it was, if the image is zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryKeepLargest(ReadOnlySpan<double> image, int support, Span<double> vector, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> magnitudes = arena.TakeDirty<double>(image.Length);
        TensorPrimitives.Abs(image, magnitudes);
        magnitudes.Sort();
        if (!(magnitudes[^1] > 0))
        {
            return false;
        }

        for (int i = 0; i < image.Length; i++)
        {
            vector[i] = Math.Abs(image[i]) >= magnitudes[^support] ? image[i] : 0;
        }

        TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
        return true;
    }

    /// <summary>Fills in the candidates' curvature from one feature each, and keeps those that have some.</summary>
    public static Span<Candidate> WithCurvature(
        Span<Candidate> candidates, IPanelFeatures features, SampledCurvature curvature, double ridge,
        Iterate iterate, Arena arena)
    {
        PaddedSquare products = curvature.Compute(features, iterate.Predictors, MostPanels, arena);
        int kept = 0;
        for (int i = 0; i < candidates.Length; i++)
        {
            // The loss is at least 0, so a sample that shows less curvature than this has missed some.
            double least = candidates[i].Descent * candidates[i].Descent / (2 * iterate.Smooth);
            double second = Math.Max((products.Row(i)[i] * curvature.Unit) + ridge, least);
            candidates[kept] = candidates[i] with { Curvature = second };
            kept += second > 0 && double.IsFinite(second) ? 1 : 0;
        }

        return candidates[..kept];
    }

    /// <summary>Iterates on scale × matrix, keeping the largest entries. Returns the quadratic form at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Truncate(Buffer<double> matrix, double scale, int support, Span<double> vector, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int size = vector.Length;
        Span<double> image = arena.TakeDirty<double>(size);
        for (int step = support == size ? PowerSteps : 0; ; step++)
        {
            image.Clear();
            for (int i = 0; i < size; i++)
            {
                if (vector[i] != 0)
                {
                    TensorPrimitives.MultiplyAdd(matrix.Row(i, size), scale * vector[i], image, image);
                }
            }

            if (step == PowerSteps)
            {
                return TensorPrimitives.Dot<double>(image, vector);
            }

            // The shift keeps the other end of the spectrum from taking over.
            TensorPrimitives.MultiplyAdd(vector, 0.3, image, image);
            if (!TryKeepLargest(image, support, vector, arena))
            {
                return 0;
            }
        }
    }
}
