using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms.Terms;

/// <summary>Features ⟨P, X⟩, where each P is one of some sparse patterns, shifted along the full array.</summary>
internal sealed unsafe class TermFeatures(Layout layout) : IPanelFeatures
{
    private const int Batch = 256;

    private Buffer<int> _entries;
    private Buffer<float> _values;
    private Buffer<(int First, int End, int Shift)> _features;
    private (int First, int End) _pattern;

    public int Count { get; private set; }

    /// <summary>Starts a new list. Its buffers last as long as the open scope of the arena.</summary>
    public void Reset(int mostFeatures, int mostEntries, Arena arena)
    {
        _entries = arena.TakeDirty<int>(mostEntries);
        _values = arena.TakeDirty<float>(mostEntries);
        _features = arena.TakeDirty<(int, int, int)>(mostFeatures);
        _pattern = default;
        Count = 0;
    }

    /// <summary>
    /// Starts a pattern: the first slice along an axis, without that axis, or the whole array if its size is 1.
    /// </summary>
    public void AddPattern(ReadOnlySpan<double> slice, double scale, int size, int stride)
    {
        _pattern.First = _pattern.End;
        for (int i = 0; i < slice.Length; i++)
        {
            if (slice[i] != 0)
            {
                _entries[_pattern.End] = (i / stride * size * stride) + (i % stride);
                _values[_pattern.End++] = (float)(scale * slice[i]);
            }
        }
    }

    /// <summary>Adds a feature of the latest pattern.</summary>
    public void Add(int shift) => _features[Count++] = (_pattern.First, _pattern.End, shift);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(uint* panel, float* rows, nint stride)
    {
        int* places = stackalloc int[Batch + PanelProducts.Ahead];
        int[] stored = layout.Places;
        foreach ((int first, int end, int shift) in _features.Span[..Count])
        {
            for (int start = first; start < end; start += Batch)
            {
                int count = Math.Min(Batch, end - start);
                for (int i = 0; i < count; i++)
                {
                    places[i] = stored[_entries.Start[start + i] + shift] * Panel.Words;
                }

                PanelProducts.AddDots([(nint)panel], places, _values.Start + start, count, rows);
            }

            rows += stride;
        }
    }
}
