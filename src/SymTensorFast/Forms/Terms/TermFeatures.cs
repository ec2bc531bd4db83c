using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Forms;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms.Terms;

/// <summary>Features ⟨P, X⟩, where each P is one of some sparse patterns, shifted along the full array.</summary>
internal sealed unsafe class TermFeatures(Layout layout) : IPanelFeatures
{
    private const int Lanes = PanelProduct.Lanes;

    private Buffer<(int Entry, float Value)> _entries;
    private Buffer<(int First, int End, int Shift)> _features;
    private Buffer<int> _places;
    private (int First, int End) _pattern;

    public int Count { get; private set; }

    public ReadOnlySpan<int> Places => _places;

    public int ScratchLength => Count * Lanes;

    /// <summary>Starts a new list. Its buffers last as long as the open scope of the arena.</summary>
    public void Reset(int mostFeatures, int mostEntries, Arena arena)
    {
        _entries = arena.TakeDirty<(int, float)>(mostEntries);
        _features = arena.TakeDirty<(int, int, int)>(mostFeatures);
        _places = arena.TakeDirty<int>(mostFeatures);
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
                _entries[_pattern.End++] = ((i / stride * size * stride) + (i % stride), (float)(scale * slice[i]));
            }
        }
    }

    /// <summary>Adds a feature of the latest pattern.</summary>
    public void Add(int shift)
    {
        _features[Count] = (_pattern.First, _pattern.End, shift);
        _places[Count] = Count * Lanes;
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(uint* panel, float* scratch)
    {
        const int Words = Lanes / 2;
        fixed (int* places = layout.Places)
        {
            foreach ((int first, int end, int shift) in _features.Span[..Count])
            {
                // Two vectors at a time, and two halves of each, so that four sums hide each other's latency.
                for (int lane = 0, next = Vector<float>.Count % Words; lane < Words; lane += 2 * Vector<float>.Count)
                {
                    Vector<float> high0 = default, low0 = default, high1 = default, low1 = default;
                    for ((int Entry, float Value)* item = _entries.Start + first; item < _entries.Start + end; item++)
                    {
                        Debug.Assert(item->Entry + shift < layout.FullLength, "A shifted pattern stays inside the array.");
                        float* words = (float*)panel + ((nint)places[item->Entry + shift] * Words) + lane;
                        Vector<float> value = Vector.Create(item->Value);
                        Vector<float> one = Vector.Load(words);
                        Vector<float> two = Vector.Load(words + next);
                        high0 = Vector.MultiplyAddEstimate(PortableSimd<float>.Unpack(one, 0), value, high0);
                        low0 = Vector.MultiplyAddEstimate(PortableSimd<float>.Unpack(one, 16), value, low0);
                        high1 = Vector.MultiplyAddEstimate(PortableSimd<float>.Unpack(two, 0), value, high1);
                        low1 = Vector.MultiplyAddEstimate(PortableSimd<float>.Unpack(two, 16), value, low1);
                    }

                    high0.Store(scratch + lane);
                    low0.Store(scratch + lane + Words);
                    high1.Store(scratch + lane + next);
                    low1.Store(scratch + lane + next + Words);
                }

                scratch += Lanes;
            }
        }
    }
}
