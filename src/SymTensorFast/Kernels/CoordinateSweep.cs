using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;

namespace SymTensorFast.Kernels;

/// <summary>
/// Coordinate descent on slope · d + dᵀ(H + damping I)d / 2 + Σ weight |origin + d|. The large terms stay in double
/// precision and only H d is single, so the accuracy is relative to the step and not to the point.
/// </summary>
internal unsafe ref struct CoordinateSweep
{
    /// <summary>H: symmetric, row-major, with finite padding to a multiple of 16 in each row.</summary>
    public required float* Curvature;
    public required nint Stride;
    public required double* Origin;
    public required double* Slope;

    /// <summary>One over the damped diagonal of H, which must be positive.</summary>
    public required double* InverseDiagonal;
    public required double Damping;
    public required double* Weights;

    /// <summary>origin + d, updated by each sweep.</summary>
    public required double* Point;

    /// <summary>H d, padded as a row of H, updated by each sweep.</summary>
    public required float* Product;

    /// <summary>Minimises over each coordinate in turn, and returns the largest violation of optimality that it met.</summary>
    public readonly double Run(ReadOnlySpan<int> order) =>
        Simd.IsWide ? Run<WideSimd<float>, Vector512<float>>(order) : Run<PortableSimd<float>, Vector<float>>(order);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double Run<TSimd, TVector>(ReadOnlySpan<int> order)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        nint length = Triangle.Pad(order.Length);
        float* product = Product;
        double worst = 0;
        foreach (int j in order)
        {
            Debug.Assert((uint)j < order.Length && length <= Stride, "The order names each row of H.");
            double before = Point[j];
            double inverse = InverseDiagonal[j];
            double known = before - ((Slope[j] + (Damping * (before - Origin[j]))) * inverse);
            double after = SoftThreshold.Apply(known - (product[j] * inverse), Weights[j] * inverse);
            if (after == before)
            {
                continue;
            }

            Point[j] = after;
            worst = double.MaxNative(worst, Math.Abs(after - before) / inverse);
            TVector change = TSimd.Broadcast((float)(after - before));
            float* row = Curvature + (j * Stride);
            for (nint k = 0; k < length; k += TSimd.Width)
            {
                TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(row + k), change, TSimd.Load(product + k)), product + k);
            }
        }

        return worst;
    }
}
