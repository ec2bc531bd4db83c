using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Losses;

/// <summary>Some entries of a padded packed row, a bit each. It lasts as long as the open scope of the arena.</summary>
internal readonly unsafe struct EntrySet(int length, Arena arena)
{
    private readonly Buffer<ulong> _words = arena.Take<ulong>((length + 63) / 64);

    public int Count => CountWith(this);

    public bool Contains(int entry) => ((_words.Start[entry >> 6] >> entry) & 1) != 0;

    /// <summary>The size of the union.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountWith(EntrySet other)
    {
        int count = 0;
        for (int word = 0; word < _words.Length; word++)
        {
            count += BitOperations.PopCount(_words.Start[word] | other._words[word]);
        }

        return count;
    }

    public void Clear() => _words.Span.Clear();

    public void AddAll() => new Span<byte>(_words.Start, length / 8).Fill(byte.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(EntrySet other)
    {
        for (int word = 0; word < _words.Length; word++)
        {
            _words.Start[word] |= other._words[word];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<int> entries)
    {
        foreach (int entry in entries)
        {
            _words[entry >> 6] |= 1UL << entry;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetToNonZerosOf(ReadOnlySpan<double> row)
    {
        ReadOnlySpan<Vector512<double>> eights = MemoryMarshal.Cast<double, Vector512<double>>(row[..length]);
        for (int i = 0; i < eights.Length; i++)
        {
            ((byte*)_words.Start)[i] = (byte)~Vector512.IsZero(eights[i]).ExtractMostSignificantBits();
        }
    }

    /// <summary>Where the entries begin in a panel, in rising order; then zeros, which the kernels may read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Buffer<int> Places(Arena owner)
    {
        Buffer<int> places = owner.TakeDirty<int>(Triangle.Pad(Count) + PanelProducts.Ahead);
        int count = 0;
        for (int word = 0; word < _words.Length; word++)
        {
            if (_words.Start[word] == ulong.MaxValue)
            {
                for (int entry = 64 * word; entry < 64 * (word + 1); entry += Vector<int>.Count, count += Vector<int>.Count)
                {
                    Vector.CreateSequence(entry * Panel.Words, Panel.Words).Store(places.Start + count);
                }

                continue;
            }

            for (ulong rest = _words.Start[word]; rest != 0; rest &= rest - 1)
            {
                places.Start[count++] = ((64 * word) + BitOperations.TrailingZeroCount(rest)) * Panel.Words;
            }
        }

        places.Span[count..].Clear();
        return places.Slice(0, count);
    }
}
