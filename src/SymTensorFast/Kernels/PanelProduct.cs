using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;

namespace SymTensorFast.Kernels;

/// <summary>
/// X B for sixteen subjects at once. A panel is a packed triangle whose every entry holds the sixteen subjects side
/// by side, so vectors run across subjects: no ragged rows, no horizontal sums, and unused regions are skipped free.
/// </summary>
internal static unsafe class PanelProduct
{
    public const int Lanes = 16;

    /// <summary>The columns of B that one call multiplies.</summary>
    public const int Columns = 3;

    /// <summary>destination[j, c, lane] = Σ over k of X[regions[j], regions[k], lane] × factors[k, c].</summary>
    /// <param name="panel">The sixteen matrices.</param>
    /// <param name="regions">The regions in use, in rising order.</param>
    /// <param name="factors">Row-major, a row for each region in use.</param>
    /// <param name="destination">Overwritten; it overlaps no input.</param>
    public static void Multiply(float* panel, ReadOnlySpan<int> regions, float* factors, float* destination)
    {
        fixed (int* used = regions)
        {
            if (Simd.IsWide)
            {
                Multiply<WideSimd<float>, Vector512<float>>(panel, used, regions.Length, factors, destination);
            }
            else
            {
                Multiply<PortableSimd<float>, Vector<float>>(panel, used, regions.Length, factors, destination);
            }
        }
    }

    /// <summary>destination[c, lane] = Σ over j of products[j, c, lane] × factors[j, c].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Contract(float* products, int count, float* factors, float* destination)
    {
        for (int lane = 0; lane < Columns * Lanes; lane += Vector<float>.Count)
        {
            Vector<float> sum = default;
            for (int j = 0; j < count; j++)
            {
                sum += Vector.Load(products + (j * Columns * Lanes) + lane) * factors[(j * Columns) + (lane / Lanes)];
            }

            sum.Store(destination + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<TSimd, TVector>(float* panel, int* regions, int count, float* factors, float* destination)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        for (int j = 0; j < count; j++)
        {
            TVector own0 = TSimd.Broadcast(factors[j * Columns]);
            TVector own1 = TSimd.Broadcast(factors[(j * Columns) + 1]);
            TVector own2 = TSimd.Broadcast(factors[(j * Columns) + 2]);
            for (int lane = 0; lane < Lanes; lane += TSimd.Width)
            {
                float* row = panel + ((nint)Triangle.Length(regions[j]) * Lanes) + lane, other = factors, product = destination + lane;
                TVector sum0 = default, sum1 = default, sum2 = default;

                // Each entry is read once and serves both its row and its column.
                for (nint k = 0; k < j; k++, other += Columns, product += Columns * Lanes)
                {
                    TVector entry = TSimd.Load(row + ((nint)regions[k] * Lanes));
                    sum0 = TSimd.MultiplyAdd(entry, TSimd.Broadcast(other[0]), sum0);
                    sum1 = TSimd.MultiplyAdd(entry, TSimd.Broadcast(other[1]), sum1);
                    sum2 = TSimd.MultiplyAdd(entry, TSimd.Broadcast(other[2]), sum2);
                    TSimd.Store(TSimd.MultiplyAdd(entry, own0, TSimd.Load(product)), product);
                    TSimd.Store(TSimd.MultiplyAdd(entry, own1, TSimd.Load(product + Lanes)), product + Lanes);
                    TSimd.Store(TSimd.MultiplyAdd(entry, own2, TSimd.Load(product + (2 * Lanes))), product + (2 * Lanes));
                }

                TVector diagonal = TSimd.Load(row + ((nint)regions[j] * Lanes));
                TSimd.Store(TSimd.MultiplyAdd(diagonal, own0, sum0), product);
                TSimd.Store(TSimd.MultiplyAdd(diagonal, own1, sum1), product + Lanes);
                TSimd.Store(TSimd.MultiplyAdd(diagonal, own2, sum2), product + (2 * Lanes));
            }
        }
    }
}
