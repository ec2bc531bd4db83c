using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms;

/// <summary>X times some vectors, a panel at a time, on the regions that each group of vectors needs.</summary>
internal sealed unsafe class FactorProducts : IPanelFeatures
{
    private const int Lanes = PanelProduct.Lanes;
    private const int Columns = PanelProduct.Columns;

    private int _regions;
    private int _vectors;
    private bool _quadratic;
    private Buffer<int> _used;
    private Buffer<int> _usedCounts;
    private Buffer<float> _factors;
    private Buffer<int> _places;

    public int Count => _places.Length;

    public ReadOnlySpan<int> Places => _places;

    public int ScratchLength => Groups * Columns * (_regions + 1) * Lanes;

    private int Groups => (_vectors + Columns - 1) / Columns;

    /// <summary>The features become entries of X v. Buffers last as long as the open scope of the arena.</summary>
    /// <param name="vectors">Row-major, one row a vector.</param>
    /// <param name="regions">The length of each.</param>
    /// <param name="entries">Indices into <paramref name="vectors"/>, in rising order; they include every non-zero.</param>
    /// <param name="arena">Holds the buffers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetEntries(ReadOnlySpan<double> vectors, int regions, ReadOnlySpan<int> entries, Arena arena)
    {
        Buffer<int> slots = Gather(vectors, regions, entries, arena);
        _quadratic = false;
        _places = arena.TakeDirty<int>(entries.Length);
        for (int i = 0; i < entries.Length; i++)
        {
            (int vector, int region) = Math.DivRem(entries[i], regions);
            int first = vector / Columns * regions;
            _places[i] = (((first + slots[first + region]) * Columns) + (vector % Columns)) * Lanes;
        }
    }

    /// <summary>The features become vᵀ X v, one a vector.</summary>
    public void SetQuadraticForms(ReadOnlySpan<double> vectors, int regions, Arena arena)
    {
        Gather(vectors, regions, [], arena);
        _quadratic = true;
        _places = arena.TakeDirty<int>(_vectors);
        for (int vector = 0; vector < _vectors; vector++)
        {
            _places[vector] = ((Groups * Columns * regions) + vector) * Lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(uint* panel, float* scratch)
    {
        for (int group = 0; group < Groups; group++)
        {
            float* factors = _factors.Start + (group * _regions * Columns);
            float* products = scratch + (group * _regions * Columns * Lanes);
            PanelProduct.Multiply(panel, _used.Span.Slice(group * _regions, _usedCounts[group]), factors, products);
            if (_quadratic)
            {
                PanelProduct.Contract(products, _usedCounts[group], factors, scratch + _places[group * Columns]);
            }
        }
    }

    /// <summary>Returns, for each group and region in use, its place among the group's regions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Buffer<int> Gather(ReadOnlySpan<double> vectors, int regions, ReadOnlySpan<int> entries, Arena arena)
    {
        _regions = regions;
        _vectors = vectors.Length / regions;
        Buffer<int> slots = arena.Take<int>(Groups * regions);
        _used = arena.TakeDirty<int>(Groups * regions);
        _usedCounts = arena.Take<int>(Groups);
        _factors = arena.Take<float>(Groups * regions * Columns);
        foreach (int entry in entries)
        {
            slots[(entry / regions / Columns * regions) + (entry % regions)] = 1;
        }

        for (int group = 0; group < Groups; group++)
        {
            for (int region = 0, first = group * regions; region < regions; region++)
            {
                bool needed = slots[first + region] != 0;
                int slot = slots[first + region] = _usedCounts[group];
                for (int vector = group * Columns; vector < Math.Min(_vectors, (group + 1) * Columns); vector++)
                {
                    double value = vectors[(vector * regions) + region];
                    _factors[((first + slot) * Columns) + (vector % Columns)] = (float)value;
                    needed |= value != 0;
                }

                _used[first + slot] = region;
                _usedCounts[group] += needed ? 1 : 0;
            }
        }

        return slots;
    }
}
