using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;

namespace SymTensorFast.Kernels;

/// <summary>
/// X B for 32 subjects at once. A panel is a packed triangle whose every entry is one cache line that holds the subjects
/// side by side, so vectors run across subjects: no ragged rows, no horizontal sums, and unused regions are skipped free.
/// The loop waits on memory, so values are bfloat16: lane k is the upper half of word k, and lane k + 16 its lower half.
/// </summary>
internal static unsafe class PanelProduct
{
    public const int Lanes = 32;

    /// <summary>The columns of B that one call multiplies.</summary>
    public const int Columns = 3;

    private const int Words = Lanes / 2;

    /// <summary>Rounds two finite rows, of a length that is a multiple of 16, into the halves of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pair(ReadOnlySpan<float> upper, ReadOnlySpan<float> lower, Span<uint> destination)
    {
        ReadOnlySpan<Vector<uint>> high = MemoryMarshal.Cast<float, Vector<uint>>(upper),
            low = MemoryMarshal.Cast<float, Vector<uint>>(lower);
        Span<Vector<uint>> words = MemoryMarshal.Cast<uint, Vector<uint>>(destination);
        Vector<uint> half = Vector.Create(0x8000u);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = ((high[i] + half) & Vector.Create(0xFFFF0000)) | ((low[i] + half) >> 16);
        }
    }

    /// <summary>destination[j, c, lane] = Σ over k of X[regions[j], regions[k], lane] × factors[k, c].</summary>
    /// <param name="panel">The matrices.</param>
    /// <param name="regions">The regions in use, in rising order.</param>
    /// <param name="factors">Row-major, a row for each region in use.</param>
    /// <param name="destination">Overwritten; it overlaps no input.</param>
    public static void Multiply(uint* panel, ReadOnlySpan<int> regions, float* factors, float* destination)
    {
        fixed (int* used = regions)
        {
            if (Simd.IsWide)
            {
                Multiply<WideSimd<float>, Vector512<float>>((float*)panel, used, regions.Length, factors, destination);
            }
            else
            {
                Multiply<PortableSimd<float>, Vector<float>>((float*)panel, used, regions.Length, factors, destination);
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
            float* ahead = panel + ((nint)Triangle.Length(regions[Math.Min(j + 1, count - 1)]) * Words);
            for (int lane = 0; lane < Words; lane += TSimd.Width)
            {
                float* row = panel + ((nint)Triangle.Length(regions[j]) * Words) + lane, other = factors,
                    product = destination + lane;
                TVector high0 = default, high1 = default, high2 = default, low0 = default, low1 = default, low2 = default;

                // Each entry is read once and serves both its row and its column.
                for (nint k = 0; ; k++, other += Columns, product += Columns * Lanes)
                {
                    nint place = (nint)regions[k] * Words;
                    Simd.Prefetch(ahead + place);
                    TVector pairs = TSimd.Load(row + place), high = TSimd.Unpack(pairs, 0), low = TSimd.Unpack(pairs, 16);
                    Gather(high, low, other[0], ref high0, ref low0);
                    Gather(high, low, other[1], ref high1, ref low1);
                    Gather(high, low, other[2], ref high2, ref low2);
                    if (k == j)
                    {
                        break;
                    }

                    Scatter(high, low, own0, product);
                    Scatter(high, low, own1, product + Lanes);
                    Scatter(high, low, own2, product + (2 * Lanes));
                }

                Store(high0, low0, product);
                Store(high1, low1, product + Lanes);
                Store(high2, low2, product + (2 * Lanes));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Gather(TVector high, TVector low, float factor, ref TVector highSum, ref TVector lowSum)
        {
            TVector scale = TSimd.Broadcast(factor);
            highSum = TSimd.MultiplyAdd(high, scale, highSum);
            lowSum = TSimd.MultiplyAdd(low, scale, lowSum);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Scatter(TVector high, TVector low, TVector factor, float* product) => Store(
            TSimd.MultiplyAdd(high, factor, TSimd.Load(product)),
            TSimd.MultiplyAdd(low, factor, TSimd.Load(product + Words)), product);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector high, TVector low, float* product)
        {
            TSimd.Store(high, product);
            TSimd.Store(low, product + Words);
        }
    }
}
