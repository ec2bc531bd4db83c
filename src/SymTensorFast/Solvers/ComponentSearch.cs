using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Solvers;

/// <summary>A unit vector that could become a component, and the objective's first two derivatives in its weight.</summary>
internal readonly record struct Candidate(Buffer<double> Vector, double Sign, double Descent, double Curvature)
{
    /// <summary>The norm of the factor that would be best without a penalty.</summary>
    public double Norm => Math.Sqrt(Descent / Curvature);

    /// <summary>The penalty above which this direction cannot beat a zero component.</summary>
    public double BreakEven => Math.Pow(2 * Descent / 3, 1.5) / Math.Sqrt(Curvature) / TensorPrimitives.SumOfMagnitudes<double>(Vector);

    /// <summary>The change in the objective at <see cref="Norm"/>.</summary>
    public double Change(double penalty) =>
        (penalty * Norm * TensorPrimitives.SumOfMagnitudes<double>(Vector)) - (Descent * Descent / (2 * Curvature));
}

/// <summary>Finds the gradient's leading sparse directions, of either sign, by truncated power iterations.</summary>
internal sealed class ComponentSearch(SymmetricObjective objective, SampledCurvature curvature) : IComponentSearch
{
    private const int PowerSteps = 8;
    private const double SupportRatio = 0.6;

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
                double sign = end == 0 ? 1 : -1, descent = Truncate(iterate.Gradient, -sign / radius, support, ends.Row(end, regions), arena);
                if (descent > 0)
                {
                    ends.Row(end, regions).CopyTo(vectors.Row(count, regions));
                    candidates[count] = new Candidate(vectors.Slice(count++ * regions, regions), sign, descent * radius, 0);
                }
            }
        }

        _products.SetQuadraticForms(vectors.Span[..(count * regions)], regions, arena);
        PaddedSquare products = curvature.Compute(_products, iterate.Predictors, MostPanels, arena);
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            // The loss is at least 0, so a sample that shows less curvature than this has missed some.
            double least = candidates[i].Descent * candidates[i].Descent / (2 * iterate.Smooth);
            double second = Math.Max((products.Row(i)[i] * curvature.Unit) + objective.Ridge, least);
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
        Span<double> image = arena.TakeDirty<double>(size), magnitudes = arena.TakeDirty<double>(size);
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
            TensorPrimitives.Abs(image, magnitudes);
            magnitudes.Sort();
            if (!(magnitudes[^1] > 0))
            {
                return 0;
            }

            for (int i = 0; i < size; i++)
            {
                vector[i] = Math.Abs(image[i]) >= magnitudes[size - support] ? image[i] : 0;
            }

            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
        }
    }
}
