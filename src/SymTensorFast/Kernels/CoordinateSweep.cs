using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SymTensorFast.Kernels;

/// <summary>Keeps H d while a step d changes.</summary>
internal interface IStepProducts
{
    /// <summary>One entry of H d. It may ask memory for what the next variable will need.</summary>
    float At(int variable, int next);

    void Move(int variable, float change);
}

/// <summary>
/// Coordinate descent on slope · d + dᵀ(H + damping I)d / 2 + Σ weight |origin + d|. The large terms stay in double
/// precision and only H d is single, so the accuracy is relative to the step and not to the point.
/// </summary>
internal unsafe struct CoordinateSweep
{
    public required double* Origin;
    public required double* Slope;

    /// <summary>That of H plus the damping, which must be positive.</summary>
    public required double* Diagonal;

    public required double Damping;
    public required double* Weights;

    /// <summary>origin + d, updated by each sweep.</summary>
    public required double* Point;

    /// <summary>dᵀ(H + damping I)d / 2, likewise.</summary>
    public double Quadratic;

    /// <summary>Minimises over each coordinate in turn, and returns the largest violation of optimality that it met.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run<TProducts>(TProducts products, ReadOnlySpan<int> order)
        where TProducts : struct, IStepProducts
    {
        double worst = 0;
        for (int place = 0; place < order.Length; place++)
        {
            int j = order[place];
            Debug.Assert((uint)j < order.Length, "The order names each variable.");
            double before = Point[j];
            double inverse = 1 / Diagonal[j];
            double pull = (Damping * (before - Origin[j])) + products.At(j, order[Math.Min(place + 2, order.Length - 1)]);
            double after = SoftThreshold.Apply(before - ((Slope[j] + pull) * inverse), Weights[j] * inverse);
            if (after == before)
            {
                continue;
            }

            double change = after - before;
            products.Move(j, (float)change);
            Point[j] = after;
            Quadratic += change * (pull + (change * Diagonal[j] / 2));
            worst = double.MaxNative(worst, Math.Abs(change) * Diagonal[j]);
        }

        return worst;
    }
}
