using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// <see cref="PanelProducts"/> for five models at once, in about the time of one. Each model's terms are added in the same order
/// as there, and a zero adds nothing, so its bits depend neither on the other models nor on the places that are listed for them.
/// </summary>
/// <remarks>
/// No loop may be inlined: in a process that first made many passes alone, the compiler would take it for one that never runs.
/// </remarks>
internal static unsafe class TeamProducts
{
    /// <summary>With so many, the arithmetic takes as long as the reading, and the sums fill the registers of AVX2.</summary>
    public const int Models = 5;

    private const int Lanes = Panel.Lanes;

    /// <summary>lanes[panel, model, lane] += Σ values[i, model] × panel[places[i], lane].</summary>
    public static void AddDots(ReadOnlySpan<nint> panels, int* places, float* values, int count, float* lanes)
    {
        if (Simd.IsWide)
        {
            AddDots<WideSimd<float>, Vector512<float>>(panels, places, values, count, lanes);
        }
        else
        {
            AddDots<PortableSimd<float>, Vector<float>>(panels, places, values, count, lanes);
        }
    }

    /// <summary>sums[i, model] = Σ scores[panel, model, lane] × panel[places[i], lane]. The count is a multiple of 16.</summary>
    /// <remarks>Two values after the last sum are written too.</remarks>
    public static void Sum(ReadOnlySpan<nint> panels, float* scores, int* places, int count, float* sums)
    {
        if (Simd.IsWide)
        {
            Sum<WideSimd<float>, Vector512<float>>(panels, scores, places, count, sums);
        }
        else
        {
            Sum<PortableSimd<float>, Vector<float>>(panels, scores, places, count, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddDots<TSimd, TVector>(ReadOnlySpan<nint> panels, int* places, float* values, int count, float* lanes)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        for (int first = 0; first < count; first += PanelProducts.Turn)
        {
            int* end = places + Math.Min(count, first + PanelProducts.Turn);
            for (int k = 0; k < panels.Length; k++)
            {
                for (int word = 0; word < Panel.Words; word += TSimd.Width)
                {
                    AddTurn<TSimd, TVector>(
                        (float*)panels[k] + word, places + first, end, values + (first * Models),
                        lanes + (k * Models * Lanes) + word);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTurn<TSimd, TVector>(float* panel, int* places, int* end, float* values, float* lanes)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        var sum0 = LaneVector<TSimd, TVector>.Load(lanes);
        var sum1 = LaneVector<TSimd, TVector>.Load(lanes + Lanes);
        var sum2 = LaneVector<TSimd, TVector>.Load(lanes + (2 * Lanes));
        var sum3 = LaneVector<TSimd, TVector>.Load(lanes + (3 * Lanes));
        var sum4 = LaneVector<TSimd, TVector>.Load(lanes + (4 * Lanes));
        for (; places < end; places++, values += Models)
        {
            Simd.Prefetch(panel + places[PanelProducts.Ahead]);
            var entry = new LaneVector<TSimd, TVector>(panel + *places);
            sum0.Add(entry, TSimd.Broadcast(values[0]));
            sum1.Add(entry, TSimd.Broadcast(values[1]));
            sum2.Add(entry, TSimd.Broadcast(values[2]));
            sum3.Add(entry, TSimd.Broadcast(values[3]));
            sum4.Add(entry, TSimd.Broadcast(values[4]));
        }

        sum0.Store(lanes);
        sum1.Store(lanes + Lanes);
        sum2.Store(lanes + (2 * Lanes));
        sum3.Store(lanes + (3 * Lanes));
        sum4.Store(lanes + (4 * Lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sum<TSimd, TVector>(ReadOnlySpan<nint> panels, float* scores, int* places, int count, float* sums)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        for (int* end = places + count; places < end; places += 2, sums += 2 * Models)
        {
            nint placeA = places[0], placeB = places[1];
            nint soonA = places[PanelProducts.Ahead], soonB = places[PanelProducts.Ahead + 1];
            TVector a0 = default, a1 = default, a2 = default, a3 = default, a4 = default;
            TVector b0 = default, b1 = default, b2 = default, b3 = default, b4 = default;
            float* own = scores;
            foreach (nint start in panels)
            {
                float* panel = (float*)start;
                Simd.Prefetch(panel + soonA);
                Simd.Prefetch(panel + soonB);
                for (int word = 0; word < Panel.Words; word += TSimd.Width, panel += TSimd.Width)
                {
                    LaneVector<TSimd, TVector> a = new(panel + placeA), b = new(panel + placeB);
                    Add(own + word, a, b, ref a0, ref b0);
                    Add(own + word + Lanes, a, b, ref a1, ref b1);
                    Add(own + word + (2 * Lanes), a, b, ref a2, ref b2);
                    Add(own + word + (3 * Lanes), a, b, ref a3, ref b3);
                    Add(own + word + (4 * Lanes), a, b, ref a4, ref b4);
                }

                own += Models * Lanes;
            }

            TSimd.Sums(a0, a1, a2, a3).Store(sums);
            TSimd.Sums(a4, b0, b1, b2).Store(sums + 4);
            TSimd.Sums(b3, b4, b4, b4).Store(sums + 8);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(
            float* scores, LaneVector<TSimd, TVector> a, LaneVector<TSimd, TVector> b, ref TVector sumA, ref TVector sumB)
        {
            var weights = LaneVector<TSimd, TVector>.Load(scores);
            sumA = weights.Weigh(a, sumA);
            sumB = weights.Weigh(b, sumB);
        }
    }
}
