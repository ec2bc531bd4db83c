using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>
/// Boils a subject down to what is its own: a sample of its entries, standardised over subjects, less the few directions
/// along which everybody varies. Those (the mean correlation, motion, the site) make strangers look as alike as twins.
/// </summary>
internal sealed unsafe class Sketcher
{
    /// <summary>Lengths are multiples of this, which is a word of bits and a whole number of vectors.</summary>
    public const int Block = 64;

    /// <summary>Entries are sampled in stretches, so that a sketch costs few cache lines.</summary>
    private const int Stretch = 8;
    private const int SubjectsPerDirection = 16;
    private const int PowerIterations = 3;

    /// <summary>In mean absolute deviations, so that one wild entry of two subjects does not make them alike.</summary>
    private const float Clip = 3;

    /// <summary>The most that one entry counts for in <see cref="Information"/>.</summary>
    private const double MostInformation = 8;

    private readonly TensorStack _stack;
    private readonly int[] _entries;
    private readonly float[] _means;
    private readonly float[] _weights;
    private readonly float[][] _directions = [];

    /// <summary>The caller holds a lease on the stack's storage for as long as this is used.</summary>
    /// <param name="stack">The subjects.</param>
    /// <param name="sample">Those to learn from, in random order.</param>
    /// <param name="entries">The most entries to read of each.</param>
    /// <param name="directions">The most directions to remove.</param>
    public Sketcher(TensorStack stack, int[] sample, int entries, int directions)
    {
        _stack = stack;
        _entries = ChooseEntries(stack.Layout.Length, entries);
        Length = (_entries.Length + Block - 1) / Block * Block;
        _means = new float[Length];
        _weights = new float[Length];

        float[][] rows = new float[sample.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new float[Length];
            Gather(sample[i], rows[i]);
        }

        LearnScales(rows);
        foreach (float[] row in rows)
        {
            Standardise(row);
            Normalise(row);
        }

        int count = Math.Min(directions, Math.Min(sample.Length, _entries.Length) / SubjectsPerDirection);
        _directions = LeadingDirections(rows, count);
    }

    public int Length { get; }

    /// <summary>How many of a sketch's values are entries; the rest are 0.</summary>
    public int Entries => _entries.Length;

    /// <summary>Minus the logarithm of the chance that two strangers agree on every entry, as tiny binary networks may.</summary>
    public double Information { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(ReadOnlySpan<float> one, ReadOnlySpan<float> other)
    {
        ReadOnlySpan<Vector<float>> left = MemoryMarshal.Cast<float, Vector<float>>(one);
        ReadOnlySpan<Vector<float>> right = MemoryMarshal.Cast<float, Vector<float>>(other);
        Vector<float> even = Vector<float>.Zero;
        Vector<float> odd = Vector<float>.Zero;
        for (int i = 0; i < left.Length; i += 2)
        {
            even += left[i] * right[i];
            odd += left[i + 1] * right[i + 1];
        }

        return Vector.Sum(even + odd);
    }

    /// <summary>Scales to unit length, unless all is 0.</summary>
    public static void Normalise(Span<float> values)
    {
        float norm = MathF.Sqrt(Dot(values, values));
        AddMultiple(values, values, norm > 0 ? (1 / norm) - 1 : 0);
    }

    /// <summary>What is left of a sketch without some orthonormal directions, at unit length.</summary>
    public static float[] Remainder(float[] sketch, ReadOnlySpan<float[]> directions)
    {
        float[] rest = [.. sketch];
        Remove(directions, rest);
        Normalise(rest);
        return rest;
    }

    /// <summary>False for a subject that is mostly missing or has no edge, and so is like every other such subject.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Sketch(int subject, Span<float> sketch)
    {
        Gather(subject, sketch);
        bool usable = Standardise(sketch);
        Remove(_directions, sketch);
        return usable;
    }

    private static int[] ChooseEntries(int length, int most)
    {
        int[] entries = new int[Math.Min(length, most)];
        var random = new SeededRandom(0);
        int stretches = length <= most ? 0 : most / Stretch;
        int available = length / Stretch;
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = i;
        }

        for (int i = 0; i < stretches; i++)
        {
            int first = (int)((long)i * available / stretches);
            int next = (int)((i + 1L) * available / stretches);
            int start = (first + random.Next(next - first)) * Stretch;
            for (int k = 0; k < Stretch; k++)
            {
                entries[(i * Stretch) + k] = start + k;
            }
        }

        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(Span<float> sum, ReadOnlySpan<float> values, float factor)
    {
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(sum);
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(values);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += from[i] * factor;
        }
    }

    private static void Remove(ReadOnlySpan<float[]> directions, Span<float> values)
    {
        foreach (float[] direction in directions)
        {
            AddMultiple(values, direction, -Dot(values, direction));
        }
    }

    /// <summary>Roughly the principal directions, by a few steps of subspace iteration from the first subjects.</summary>
    private static float[][] LeadingDirections(float[][] rows, int count)
    {
        float[][] directions = rows[..count];
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            for (int k = 0; k < count; k++)
            {
                float[] next = new float[directions[k].Length];
                foreach (float[] row in rows)
                {
                    AddMultiple(next, row, Dot(row, directions[k]));
                }

                Remove(directions.AsSpan(0, k), next);
                Normalise(next);
                directions[k] = next;
            }
        }

        return directions;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int subject, Span<float> values)
    {
        int[] entries = _entries;
        Debug.Assert(entries[^1] < _stack.Layout.Length, "The entries rise, and lie within a row.");
        void* row = _stack.Storage.Row(_stack.RowOf(subject));
        bool isDouble = _stack.Precision == Precision.Double;
        for (int i = 0; i < entries.Length; i++)
        {
            values[i] = isDouble ? (float)((double*)row)[entries[i]] : ((float*)row)[entries[i]];
        }

        values[entries.Length..].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LearnScales(float[][] rows)
    {
        double[] sums = new double[Length];
        double[] deviations = new double[Length];
        int[] present = new int[Length];
        int[] ties = new int[Length];
        float[] previous = rows[^1];
        foreach (float[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                bool isPresent = float.IsFinite(row[i]);
                sums[i] += isPresent ? row[i] : 0;
                present[i] += isPresent ? 1 : 0;
                ties[i] += row[i] == previous[i] ? 1 : 0;
            }

            previous = row;
        }

        for (int i = 0; i < Length; i++)
        {
            _means[i] = (float)(sums[i] / Math.Max(present[i], 1));
        }

        foreach (float[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                deviations[i] += float.IsFinite(row[i]) ? Math.Abs(row[i] - _means[i]) : 0;
            }
        }

        for (int i = 0; i < Length; i++)
        {
            // A diagonal of ones may vary by rounding.
            double deviation = deviations[i] / Math.Max(present[i], 1);
            if (deviation > Math.Max(1e-6 * Math.Abs(_means[i]), 1e-30))
            {
                _weights[i] = (float)(1 / deviation);
                Information += Math.Min(MostInformation, -Math.Log((double)ties[i] / rows.Length));
            }
        }
    }

    /// <summary>Missing entries become 0. Returns whether the subject is usable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Standardise(Span<float> row)
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(row);
        ReadOnlySpan<Vector<float>> means = MemoryMarshal.Cast<float, Vector<float>>(_means);
        ReadOnlySpan<Vector<float>> weights = MemoryMarshal.Cast<float, Vector<float>>(_weights);
        var limit = new Vector<float>(Clip);
        Vector<int> missing = Vector<int>.Zero;
        Vector<int> edges = Vector<int>.Zero;
        for (int i = 0; i < values.Length; i++)
        {
            Vector<float> standard = (values[i] - means[i]) * weights[i];
            Vector<int> isPresent = Vector.Equals(standard, standard);
            missing -= ~isPresent;
            edges |= Vector.GreaterThan(Vector.Abs(values[i] * weights[i]), Vector<float>.Zero);
            values[i] = Vector.ConditionalSelect(isPresent, Vector.ClampNative(standard, -limit, limit), Vector<float>.Zero);
        }

        return edges != Vector<int>.Zero && 2 * Vector.Sum(missing) < _entries.Length;
    }
}
