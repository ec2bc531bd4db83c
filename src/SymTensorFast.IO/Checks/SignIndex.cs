using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.IO;

/// <summary>The signs of every subject's sketch, as bits. Subjects that are alike differ in few of them.</summary>
internal sealed class SignIndex
{
    /// <summary>Up to this many words are compared to try every pair. Beyond it, only subjects that share a hash meet.</summary>
    private const long MostComparedWords = 1 << 23;
    private const int FewestBits = 128;
    private const int Hashes = 8;
    private const int MeetingsPerHash = 3;
    private const int SubjectsPerTask = 4096;

    private readonly ulong[] _bits;
    private readonly bool[] _usable;
    private readonly int[] _groups;
    private readonly int _words;

    /// <param name="sketcher">It has been taught the subjects.</param>
    /// <param name="groups">A label a subject. Those of one label never meet.</param>
    /// <param name="parallel">The threads and the cancellation.</param>
    public SignIndex(Sketcher sketcher, int[] groups, ParallelOptions parallel)
    {
        _groups = groups;
        _words = Math.Max(sketcher.Length, FewestBits) / Sketcher.Block;
        _bits = new ulong[(long)groups.Length * _words];
        _usable = new bool[groups.Length];
        if (groups.Length <= SubjectsPerTask)
        {
            Fill(sketcher, 0);
        }
        else
        {
            int tasks = ((groups.Length - 1) / SubjectsPerTask) + 1;
            Parallel.For(0, tasks, parallel, task => Fill(sketcher, task * SubjectsPerTask));
        }
    }

    /// <summary>At most <paramref name="most"/> subjects, from the one with the closest partner on.</summary>
    public int[] Suspects(int most)
    {
        int[] closest = new int[_groups.Length];
        Array.Fill(closest, int.MaxValue);
        if ((long)closest.Length * closest.Length * _words / 2 <= MostComparedWords)
        {
            MeetAll(closest);
        }
        else
        {
            MeetByHash(closest);
        }

        return Least(closest, most);
    }

    /// <summary>The subjects of other groups that differ least from one, by a look at all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Neighbours(int subject, int most, int[] scratch)
    {
        for (int other = 0; other < _groups.Length; other++)
        {
            scratch[other] = Distance(subject, other);
        }

        return Least(scratch, most);
    }

    /// <summary>The places of the least distances, in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Least(int[] distances, int most)
    {
        int[] places = new int[most + 1];
        int count = 0;
        int bound = int.MaxValue;
        for (int place = 0; place < distances.Length; place++)
        {
            if (distances[place] >= bound)
            {
                continue;
            }

            int at = count;
            for (; at > 0 && distances[places[at - 1]] > distances[place]; at--)
            {
                places[at] = places[at - 1];
            }

            places[at] = place;
            count = Math.Min(count + 1, most);
            bound = count == most ? distances[places[most - 1]] : bound;
        }

        return places[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Sketcher sketcher, int first)
    {
        float[] sketch = new float[_words * Sketcher.Block];
        int entries = sketcher.Entries;
        for (int subject = first; subject < Math.Min(first + SubjectsPerTask, _usable.Length); subject++)
        {
            _usable[subject] = sketcher.Sketch(subject, sketch.AsSpan(0, sketcher.Length));

            // Small matrices have too few signs to tell subjects apart, so those of differences fill the rest.
            int one = 0;
            int step = 1;
            for (int i = entries; i < sketch.Length; i++)
            {
                sketch[i] = sketch[one] - sketch[one + step];
                one++;
                if (one + step >= entries)
                {
                    one = 0;
                    step = step + 1 < entries ? step + 1 : 1;
                }
            }

            for (int word = 0; word < _words; word++)
            {
                ulong signs = 0;
                for (int bit = 0; bit < Sketcher.Block; bit += Vector128<float>.Count)
                {
                    signs |= (ulong)Vector128.Create(sketch, (word * Sketcher.Block) + bit).ExtractMostSignificantBits() << bit;
                }

                _bits[(subject * _words) + word] = signs;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeetAll(int[] closest)
    {
        for (int one = 1; one < closest.Length; one++)
        {
            for (int other = 0; other < one; other++)
            {
                Meet(one, other, closest);
            }
        }
    }

    /// <summary>Each subject meets the last few that had the same 16 bits, for several choices of those bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeetByHash(int[] closest)
    {
        int[] latest = new int[1 << 16];
        int[] earlier = new int[closest.Length];
        ulong keyMask = BitOperations.RoundUpToPowerOf2((uint)Math.Min(closest.Length, latest.Length)) - 1;
        for (int hash = 0; hash < Hashes; hash++)
        {
            Array.Fill(latest, -1);
            for (int subject = 0; subject < closest.Length; subject++)
            {
                // Every fourth bit of a word, since neighbouring entries share a region.
                ulong spread = (_bits[(subject * _words) + (hash % _words)] >> (hash / _words)) & 0x1111111111111111;
                int key = (int)((spread | (spread >> 15) | (spread >> 30) | (spread >> 45)) & keyMask);
                earlier[subject] = latest[key];
                latest[key] = subject;
                int other = earlier[subject];
                for (int meeting = 0; meeting < MeetingsPerHash && other >= 0; meeting++)
                {
                    Meet(subject, other, closest);
                    other = earlier[other];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Meet(int one, int other, int[] closest)
    {
        int distance = Distance(one, other);
        closest[one] = Math.Min(closest[one], distance);
        closest[other] = Math.Min(closest[other], distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Distance(int one, int other)
    {
        if (_groups[one] == _groups[other] || !_usable[one] || !_usable[other])
        {
            return int.MaxValue;
        }

        ReadOnlySpan<ulong> left = _bits.AsSpan(one * _words, _words);
        ReadOnlySpan<ulong> right = _bits.AsSpan(other * _words, _words);
        int distance = 0;
        for (int word = 0; word < left.Length; word++)
        {
            distance += BitOperations.PopCount(left[word] ^ right[word]);
        }

        return distance;
    }
}
