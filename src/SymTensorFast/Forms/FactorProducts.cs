using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms;

/// <summary>X times some sparse vectors, a panel at a time. Its buffers last as long as the open scope of the arena.</summary>
internal sealed unsafe class FactorProducts : IPanelFeatures
{
    /// <summary>Each vector's non-zero values, one vector after another.</summary>
    private Buffer<float> _values;

    /// <summary>For each value, the place of its column in a row, and of its own row.</summary>
    private Buffer<int> _columns;
    private Buffer<int> _rows;

    private Buffer<Product> _products;

    public int Count { get; private set; }

    /// <summary>The features become entries of X v.</summary>
    /// <param name="vectors">Row-major, one row a vector.</param>
    /// <param name="regions">The length of each.</param>
    /// <param name="entries">Indices into <paramref name="vectors"/>, in rising order.</param>
    /// <param name="arena">Holds the buffers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetEntries(ReadOnlySpan<double> vectors, int regions, ReadOnlySpan<int> entries, Arena arena)
    {
        Span<int> before = List(vectors, regions, arena);
        Count = entries.Length;
        _products = arena.TakeDirty<Product>(Count);
        for (int i = 0; i < entries.Length; i++)
        {
            int region = entries[i] % regions;
            int first = entries[i] - region;
            _products[i] = new Product(i, region, before[first], before[entries[i]], before[first + regions], Scale: 1);
        }
    }

    /// <summary>The features become vᵀ X v, one a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetQuadraticForms(ReadOnlySpan<double> vectors, int regions, Arena arena)
    {
        Span<int> before = List(vectors, regions, arena);
        Count = vectors.Length / regions;
        _products = arena.TakeDirty<Product>(2 * before[^1]);
        for (int entry = 0; entry < vectors.Length; entry++)
        {
            if (vectors[entry] != 0)
            {
                // The row up to the diagonal counts twice, and the diagonal once.
                (int vector, int region) = Math.DivRem(entry, regions);
                int own = before[entry];
                _products[2 * own] = new Product(vector, region, before[entry - region], own, own, 2 * _values[own]);
                _products[(2 * own) + 1] = new Product(vector, region, own, own, own + 1, _values[own]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(uint* panel, uint* next, float* rows, nint stride)
    {
        float* lanes = stackalloc float[Panel.Lanes];
        foreach ((int feature, int region, int first, int split, int end, float scale) in _products.Span)
        {
            new Span<float>(lanes, Panel.Lanes).Clear();
            nint row = Triangle.Length(region) * (nint)Panel.Words;
            nint column = region * Panel.Words;
            Panel.AddDots(panel + row, _columns.Start + first, _values.Start + first, split - first, lanes, next + row, 0);
            Panel.AddDots(panel + column, _rows.Start + split, _values.Start + split, end - split, lanes, next + column, 0);
            RowProducts.Add(lanes, scale, Panel.Lanes, rows + (feature * stride));
        }
    }

    /// <summary>Returns how many values come before each entry of the vectors, and before their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> List(ReadOnlySpan<double> vectors, int regions, Arena arena)
    {
        Span<int> before = arena.Take<int>(vectors.Length + 1);
        _values = arena.TakeDirty<float>(vectors.Length);
        _columns = arena.TakeDirty<int>(vectors.Length);
        _rows = arena.TakeDirty<int>(vectors.Length);
        for (int entry = 0; entry < vectors.Length; entry++)
        {
            int count = before[entry];
            _values[count] = (float)vectors[entry];
            _columns[count] = Panel.Place(entry % regions);
            _rows[count] = Panel.Place(Triangle.Length(entry % regions));
            before[entry + 1] = count + (vectors[entry] != 0 ? 1 : 0);
        }

        return before;
    }

    /// <summary>
    /// A region's entries times some values: those before the split lie in its packed row, and the rest in its column.
    /// </summary>
    private readonly record struct Product(int Feature, int Region, int First, int Split, int End, float Scale);
}
