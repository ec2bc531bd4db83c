using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// Products with 32 subjects at once. A panel is a packed array whose every entry is one cache line that holds the subjects side
/// by side, so vectors run across subjects, and an entry that a model does not use is never read. The loops wait on memory, so
/// values are bfloat16: lane k is the upper half of word k, and lane k + 16 its lower half.
/// </summary>
internal static unsafe class Panel
{
    public const int Lanes = 32;

    /// <summary>The 32-bit words of an entry.</summary>
    public const int Words = Lanes / 2;

    /// <summary>
    /// How many entries ahead memory is asked for. A list of entries has so many more, of any value, after its end.
    /// </summary>
    public const int Ahead = 32;

    /// <summary>How many entries of one panel are read before those of the next.</summary>
    private const int Turn = 16;

    /// <summary>Rounds two finite rows, of a length that is a multiple of 16, into the halves of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pair(ReadOnlySpan<float> upper, ReadOnlySpan<float> lower, Span<uint> destination)
    {
        ReadOnlySpan<Vector<uint>> high = MemoryMarshal.Cast<float, Vector<uint>>(upper);
        ReadOnlySpan<Vector<uint>> low = MemoryMarshal.Cast<float, Vector<uint>>(lower);
        Span<Vector<uint>> words = MemoryMarshal.Cast<uint, Vector<uint>>(destination);
        Vector<uint> half = Vector.Create(0x8000u);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = ((high[i] + half) & Vector.Create(0xFFFF0000)) | ((low[i] + half) >> 16);
        }
    }

    /// <summary>Where an entry begins, in words: what the lists of places hold.</summary>
    public static int Place(int entry) => checked(entry * Words);

    /// <summary>sums[lane] += Σ values[i] × panel[places[i], lane].</summary>
    /// <remarks>Meanwhile it asks for the entries that will be needed soon: <paramref name="soon"/>[places[i + lead]].</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddDots(uint* panel, int* places, float* values, int count, float* sums, uint* soon, int lead)
    {
        if (Simd.IsWide)
        {
            AddDots<WideSimd<float>, Vector512<float>>((float*)panel, places, values, count, sums, soon, places + lead);
        }
        else
        {
            AddDots<PortableSimd<float>, Vector<float>>((float*)panel, places, values, count, sums, soon, places + lead);
        }
    }

    /// <summary>
    /// The same for some panels in turn, a few entries each, since memory serves several streams faster than one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(ReadOnlySpan<nint> panels, int* places, float* values, int count, float* sums)
    {
        for (int first = 0; first < count; first += Turn)
        {
            for (int k = 0; k < panels.Length; k++)
            {
                uint* panel = (uint*)panels[k];
                AddDots(panel, places + first, values + first, Math.Min(Turn, count - first), sums + (k * Lanes), panel, Ahead);
            }
        }
    }

    /// <summary>sums[i] = Σ over some panels and their lanes of scores[panel, lane] × panel[places[i], lane].</summary>
    /// <remarks>The count is a multiple of 16.</remarks>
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddDots<TSimd, TVector>(
        float* panel, int* places, float* values, nint count, float* sums, uint* soon, int* soonPlaces)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        // Two vectors of an entry at a time where it has so many, and two halves of each, hide each other's latency.
        bool hasTwo = TSimd.Width < Words;
        for (int word = 0; word < Words; word += 2 * TSimd.Width)
        {
            float* start = panel + word;
            float* own = sums + word;
            TVector high0 = TSimd.Load(own), low0 = TSimd.Load(own + Words);
            TVector high1 = default, low1 = default;
            for (nint i = 0; i < count; i++)
            {
                Simd.Prefetch(soon + soonPlaces[i]);
                float* entry = start + places[i];
                TVector value = TSimd.Broadcast(values[i]);
                TVector pairs = TSimd.Load(entry);
                high0 = TSimd.MultiplyAdd(TSimd.Upper(pairs), value, high0);
                low0 = TSimd.MultiplyAdd(TSimd.Lower(pairs), value, low0);
                if (hasTwo)
                {
                    pairs = TSimd.Load(entry + TSimd.Width);
                    high1 = TSimd.MultiplyAdd(TSimd.Upper(pairs), value, high1);
                    low1 = TSimd.MultiplyAdd(TSimd.Lower(pairs), value, low1);
                }
            }

            TSimd.Store(high0, own);
            TSimd.Store(low0, own + Words);
            if (hasTwo)
            {
                own += TSimd.Width;
                TSimd.Store(TSimd.Add(high1, TSimd.Load(own)), own);
                TSimd.Store(TSimd.Add(low1, TSimd.Load(own + Words)), own + Words);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum<TSimd, TVector>(ReadOnlySpan<nint> panels, float* scores, int* places, nint count, float* sums)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        float* partial = stackalloc float[(Turn + 1) * Words];
        partial += -((nint)partial / sizeof(float)) & (Words - 1);
        for (nint first = 0; first < count; first += Turn, places += Turn)
        {
            new Span<float>(partial, Turn * TSimd.Width).Clear();
            for (int k = 0; k < panels.Length; k++)
            {
                for (int word = 0; word < Words; word += TSimd.Width)
                {
                    float* start = (float*)panels[k] + word;
                    TVector upper = TSimd.Load(scores + (k * Lanes) + word);
                    TVector lower = TSimd.Load(scores + (k * Lanes) + Words + word);
                    for (nint i = 0; i < Turn; i++)
                    {
                        Simd.Prefetch(start + places[i + Ahead]);
                        TVector pairs = TSimd.Load(start + places[i]);
                        TVector sum = TSimd.MultiplyAdd(TSimd.Upper(pairs), upper, TSimd.Load(partial + (i * TSimd.Width)));
                        TSimd.Store(TSimd.MultiplyAdd(TSimd.Lower(pairs), lower, sum), partial + (i * TSimd.Width));
                    }
                }
            }

            for (nint i = 0; i < Turn; i++)
            {
                sums[first + i] = TSimd.Sum(TSimd.Load(partial + (i * TSimd.Width)));
            }
        }
    }
}
