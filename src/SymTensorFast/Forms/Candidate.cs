using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms;

/// <summary>Unit vectors that could become a component, and the objective's first two derivatives in its weight.</summary>
internal readonly record struct Candidate(Buffer<double> Vector, double Sign, double Descent, double Curvature)
{
    /// <summary>The share of its entries that each sparser candidate keeps.</summary>
    public const double SupportRatio = 0.6;

    /// <summary>The weight is <see cref="Gain"/> times the new factors' norm to this power.</summary>
    public required int Degree { get; init; }

    /// <summary>The new factors' L1 norm, for each unit of their norm.</summary>
    public required double Length { get; init; }

    /// <summary>The norms of any factors that it shares with other terms.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>The entry of a Tucker core that it would take.</summary>
    public int Term { get; init; }

    /// <summary>The norm of the new factors that would be best without a penalty.</summary>
    public double Norm => Math.Pow(Descent / (Curvature * Gain), 1.0 / Degree);

    /// <summary>The penalty above which this direction cannot beat a zero component.</summary>
    public double BreakEven
    {
        get
        {
            double share = Degree / ((2.0 * Degree) - 1);
            double norm = Norm * Math.Pow(2 - (2 * share), 1.0 / Degree);
            return share * Descent * Gain * Math.Pow(norm, Degree - 1) / Length;
        }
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
        if (!(TensorPrimitives.Max<double>(magnitudes) > 0))
        {
            return false;
        }

        double least = OrderStatistic.Largest(magnitudes, support, arena);
        for (int i = 0; i < image.Length; i++)
        {
            vector[i] = Math.Abs(image[i]) >= least ? image[i] : 0;
        }

        TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
        return true;
    }

    /// <summary>The change in the objective at <see cref="Norm"/>.</summary>
    public double Change(double penalty) => (penalty * Norm * Length) - (Descent * Descent / (2 * Curvature));
}
