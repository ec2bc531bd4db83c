using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SymTensorFast.Kernels;

/// <summary>
/// The layout of 32 subjects at once. A panel is a packed array whose every entry is one cache line that holds the subjects side
/// by side, so vectors run across subjects, and an entry that a model does not use is never read. Passes wait on memory, so
/// values are bfloat16: lane k is the upper half of word k, and lane k + 16 its lower half.
/// </summary>
internal static class Panel
{
    public const int Lanes = 32;

    /// <summary>The 32-bit words of an entry.</summary>
    public const int Words = Lanes / 2;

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
}
