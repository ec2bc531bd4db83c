using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// Products of one model with some panels, at a list of places. They take a few places of each panel in turn, since memory serves
/// several streams faster than one.
/// </summary>
internal static unsafe class PanelProducts
{
    /// <summary>How many places ahead memory is asked for. A list has so many more, of any value, after its end.</summary>
    public const int Ahead = 32;

    /// <summary>How many places of one panel are read before those of the next.</summary>
    public const int Turn = 16;

    /// <summary>lanes[panel, lane] += Σ values[i] × panel[places[i], lane].</summary>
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

    /// <summary>sums[i] = Σ scores[panel, lane] × panel[places[i], lane]. The count is a multiple of 16.</summary>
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
        for (int first = 0; first < count; first += Turn)
        {
            int turn = Math.Min(Turn, count - first);
            for (int k = 0; k < panels.Length; k++)
            {
                AddTurn<TSimd, TVector>((float*)panels[k], places + first, values + first, turn, lanes + (k * Panel.Lanes));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTurn<TSimd, TVector>(float* panel, int* places, float* values, nint count, float* lanes)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        // Two vectors of an entry at a time where it has so many, and two halves of each, hide each other's latency.
        int second = TSimd.Width < Panel.Words ? TSimd.Width : 0;
        for (int word = 0; word < Panel.Words; word += 2 * TSimd.Width)
        {
            var one = LaneVector<TSimd, TVector>.Load(lanes + word);
            var other = LaneVector<TSimd, TVector>.Load(lanes + word + second);
            for (nint i = 0; i < count; i++)
            {
                Simd.Prefetch(panel + places[i + Ahead]);
                float* entry = panel + word + places[i];
                TVector value = TSimd.Broadcast(values[i]);
                one.Add(new(entry), value);
                if (second > 0)
                {
                    other.Add(new(entry + second), value);
                }
            }

            other.Store(lanes + word + second);
            one.Store(lanes + word);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sum<TSimd, TVector>(ReadOnlySpan<nint> panels, float* scores, int* places, int count, float* sums)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        for (int* end = places + count; places < end; places += 4, sums += 4)
        {
            nint place0 = places[0], place1 = places[1], place2 = places[2], place3 = places[3];
            TVector sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            float* own = scores;
            foreach (nint start in panels)
            {
                float* panel = (float*)start;
                Simd.Prefetch(panel + places[Ahead]);
                Simd.Prefetch(panel + places[Ahead + 1]);
                Simd.Prefetch(panel + places[Ahead + 2]);
                Simd.Prefetch(panel + places[Ahead + 3]);
                for (int word = 0; word < Panel.Words; word += TSimd.Width, panel += TSimd.Width)
                {
                    var weights = LaneVector<TSimd, TVector>.Load(own + word);
                    sum0 = weights.Weigh(new(panel + place0), sum0);
                    sum1 = weights.Weigh(new(panel + place1), sum1);
                    sum2 = weights.Weigh(new(panel + place2), sum2);
                    sum3 = weights.Weigh(new(panel + place3), sum3);
                }

                own += Panel.Lanes;
            }

            TSimd.Sums(sum0, sum1, sum2, sum3).Store(sums);
        }
    }
}
