using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms;

/// <summary>
/// X times some sparse vectors, a panel at a time and four rows of X at once, whose sums hide each other's latency. Its buffers
/// last as long as the open scope of the arena.
/// </summary>
internal sealed unsafe class FactorProducts : IPanelFeatures
{
    private const int Rows = 4;

    /// <summary>How many steps ahead memory is asked for.</summary>
    private const int Ahead = 12;

    /// <summary>A step is one value of a vector, and the places of the entries that it multiplies.</summary>
    private Buffer<float> _values;
    private Buffer<Vector128<int>> _places;
    private Buffer<Group> _groups;

    public int Count { get; private set; }

    /// <summary>The features become entries of X v.</summary>
    /// <param name="vectors">Row-major, one row a vector.</param>
    /// <param name="regions">The length of each.</param>
    /// <param name="entries">Indices into <paramref name="vectors"/>, in rising order.</param>
    /// <param name="arena">Holds the buffers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetEntries(ReadOnlySpan<double> vectors, int regions, ReadOnlySpan<int> entries, Arena arena)
    {
        Count = entries.Length;
        Span<Group> groups = arena.Take<Group>((Count / Rows) + (vectors.Length / regions));
        int count = 0;
        for (int feature = 0; feature < Count; count++)
        {
            ref Group group = ref groups[count];
            group.Vector = entries[feature] / regions;
            group.Columns = regions;
            for (int row = 0; row < Rows && feature < Count && entries[feature] / regions == group.Vector; row++, feature++)
            {
                group.Set(row, entries[feature] % regions, feature, scale: 1);
            }
        }

        ListSteps(groups[..count], vectors, regions, arena);
    }

    /// <summary>The features become vᵀ X v, one a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetQuadraticForms(ReadOnlySpan<double> vectors, int regions, Arena arena)
    {
        Count = vectors.Length / regions;
        Span<Group> groups = arena.Take<Group>((vectors.Length / Rows) + Count);
        Span<int> support = arena.TakeDirty<int>(regions);
        int count = 0;
        for (int feature = 0; feature < Count; feature++)
        {
            ReadOnlySpan<double> vector = vectors.Slice(feature * regions, regions);
            int size = ListSupport(vector, support);
            for (int first = 0; first < size; first += Rows, count++)
            {
                ref Group group = ref groups[count];
                group.Vector = feature;
                group.Doubled = first;
                group.Columns = Math.Min(size, first + Rows);
                for (int i = first; i < group.Columns; i++)
                {
                    group.Set(i - first, support[i], feature, (float)vector[support[i]]);
                }
            }
        }

        ListSteps(groups[..count], vectors, regions, arena);
    }

    public void Add(uint* panel, float* rows, nint stride)
    {
        if (Simd.IsWide)
        {
            Add<WideSimd<float>, Vector512<float>>((float*)panel, rows, stride);
        }
        else
        {
            Add<PortableSimd<float>, Vector<float>>((float*)panel, rows, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ListSupport(ReadOnlySpan<double> vector, Span<int> support)
    {
        int size = 0;
        for (int region = 0; region < vector.Length; region++)
        {
            support[size] = region;
            size += vector[region] != 0 ? 1 : 0;
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListSteps(ReadOnlySpan<Group> groups, ReadOnlySpan<double> vectors, int regions, Arena arena)
    {
        Buffer<int> supports = arena.TakeDirty<int>(vectors.Length);
        Span<int> sizes = arena.TakeDirty<int>(vectors.Length / regions);
        for (int vector = 0; vector < sizes.Length; vector++)
        {
            sizes[vector] = ListSupport(vectors.Slice(vector * regions, regions), supports.Row(vector, regions));
        }

        // Groups of the same rows are neighbours, so that they find them in the cache. The last rows go first: they are
        // unbroken in memory, and hold the later entries of all the others.
        Span<long> order = arena.TakeDirty<long>(groups.Length);
        int steps = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            order[i] = ((long)(regions - groups[i].Regions[0]) << 32) + i;
            steps = checked(steps + Math.Min(groups[i].Columns, sizes[groups[i].Vector]));
        }

        order.Sort();
        _groups = arena.TakeDirty<Group>(groups.Length);
        _values = arena.TakeDirty<float>(steps);
        _places = arena.TakeDirty<Vector128<int>>(steps + Ahead);
        for (int i = 0, first = 0; i < groups.Length; first += _groups[i++].Columns)
        {
            Group group = groups[(int)order[i]];
            group.Columns = Math.Min(group.Columns, sizes[group.Vector]);
            _groups[i] = group;
            WriteSteps(group, vectors.Slice(group.Vector * regions, regions), supports.Row(group.Vector, regions), first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteSteps(Group group, ReadOnlySpan<double> vector, ReadOnlySpan<int> support, int first)
    {
        Vector128<int> regions = Vector128.Load(group.Regions);
        Vector128<int> starts = (regions * (regions + Vector128<int>.One)) >>> 1;
        Span<Vector128<int>> places = _places.Slice(first, group.Columns);
        Span<float> values = _values.Slice(first, group.Columns);
        for (int i = 0; i < places.Length; i++)
        {
            // Of an entry's two possible indices, the one in the lower triangle is the larger.
            Vector128<int> inRow = starts + Vector128.Create(support[i]);
            Vector128<int> inColumn = regions + Vector128.Create(Triangle.Length(support[i]));
            places[i] = Vector128.Max(inRow, inColumn) * Panel.Words;
            values[i] = (float)vector[support[i]] * (i < group.Doubled ? 2 : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Add<TSimd, TVector>(float* panel, float* rows, nint stride)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        nint first = 0;
        for (Group* group = _groups.Start, last = group + _groups.Length; group < last; first += group->Columns, group++)
        {
            for (int word = 0; word < Panel.Words; word += TSimd.Width)
            {
                float* words = panel + word;
                int* places = (int*)(_places.Start + first);
                LaneVector<TSimd, TVector> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                for (float* value = _values.Start + first, end = value + group->Columns; value < end; value++)
                {
                    Simd.Prefetch(words + places[Rows * Ahead]);
                    Simd.Prefetch(words + places[(Rows * Ahead) + 1]);
                    Simd.Prefetch(words + places[(Rows * Ahead) + 2]);
                    Simd.Prefetch(words + places[(Rows * Ahead) + 3]);
                    TVector scale = TSimd.Broadcast(*value);
                    sum0.Add(new(words + places[0]), scale);
                    sum1.Add(new(words + places[1]), scale);
                    sum2.Add(new(words + places[2]), scale);
                    sum3.Add(new(words + places[3]), scale);
                    places += Rows;
                }

                sum0.AddTo(rows + (group->Features[0] * stride) + word, group->Scales[0]);
                sum1.AddTo(rows + (group->Features[1] * stride) + word, group->Scales[1]);
                sum2.AddTo(rows + (group->Features[2] * stride) + word, group->Scales[2]);
                sum3.AddTo(rows + (group->Features[3] * stride) + word, group->Scales[3]);
            }
        }
    }

    /// <summary>Some rows of X, the vector that they multiply, and where their sums go. An unset row has a scale of 0.</summary>
    private struct Group
    {
        public int Vector;

        /// <summary>How many of the vector's non-zero values it takes, a step each.</summary>
        public int Columns;

        /// <summary>So many of them stand for their mirror images too.</summary>
        public int Doubled;
        public fixed int Regions[Rows];
        public fixed int Features[Rows];
        public fixed float Scales[Rows];

        public void Set(int row, int region, int feature, float scale)
        {
            Regions[row] = region;
            Features[row] = feature;
            Scales[row] = scale;
        }
    }
}
