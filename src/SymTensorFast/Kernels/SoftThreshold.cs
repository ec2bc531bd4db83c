using System.Numerics;
using System.Runtime.CompilerServices;

namespace SymTensorFast.Kernels;

/// <summary>The proximal operator of the L1 norm.</summary>
internal static class SoftThreshold
{
    /// <summary>sign(value) × max(|value| - threshold, 0). NaN propagates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(double value, double threshold) =>
        value - double.MinNative(double.MaxNative(value, -threshold), threshold);

    /// <summary>
    /// A proximal gradient step: destination = Apply(point - step × slope, step × weight), entry by entry.
    /// The destination may be either input, but may not overlap one in part.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Step(
        ReadOnlySpan<double> point, ReadOnlySpan<double> slope, double step, ReadOnlySpan<double> weights,
        Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(slope.Length, point.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Length, point.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length, point.Length);
        int i = 0;
        for (; i <= point.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> threshold = Vector.LoadUnsafe(in weights[0], (nuint)i) * step;
            Vector<double> moved = Vector.LoadUnsafe(in point[0], (nuint)i) - (Vector.LoadUnsafe(in slope[0], (nuint)i) * step);
            Vector<double> taken = Vector.MinNative(Vector.MaxNative(moved, -threshold), threshold);
            (moved - taken).StoreUnsafe(ref destination[0], (nuint)i);
        }

        for (; i < point.Length; i++)
        {
            destination[i] = Apply(point[i] - (slope[i] * step), weights[i] * step);
        }
    }
}
