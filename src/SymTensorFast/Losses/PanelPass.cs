using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// A pass over the rounded panels. It reads only the entries whose coefficient is not zero, or whose sum is wanted.
/// </summary>
internal sealed unsafe class PanelPass : Pass
{
    private const int MostPanelsInChunk = 8;

    private readonly PanelView _view;
    private readonly Buffer<int> _nonZeros;
    private readonly Buffer<float> _values;
    private readonly Buffer<int> _wanted;
    private readonly Buffer<double> _sums;
    private int _nonZeroCount;
    private double _unit;
    private IScorer? _scorer;
    private double* _predictors;

    /// <summary>Its buffers last as long as the open scope of the worker's arena.</summary>
    public PanelPass(PanelView view, int subjects, Layout layout, Worker worker)
        : base(subjects, layout.PaddedLength, worker)
    {
        _view = view;
        _nonZeros = worker.Arena.TakeDirty<int>(Length + Panel.Ahead);
        _values = worker.Arena.TakeDirty<float>(Length);
        _wanted = worker.Arena.TakeDirty<int>(Length + Panel.Ahead);
        _sums = worker.Arena.TakeDirty<double>(Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(
        ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient,
        ReadOnlySpan<int> entries = default)
    {
        Debug.Assert(coefficients.Length == Length && predictors.Length == Subjects, "The spans are of these subjects.");
        ListNonZeros(coefficients);
        int count = gradient.IsEmpty ? 0 : entries.IsEmpty ? Length : entries.Length;
        int padded = Triangle.Pad(count);
        for (int i = 0; i < padded; i++)
        {
            _wanted.Start[i] = Panel.Words * (entries.IsEmpty ? i : entries[Math.Min(i, count - 1)]);
        }

        Span<double> sums = entries.IsEmpty ? gradient : _sums.Span[..padded];
        fixed (double* start = predictors)
        {
            _predictors = start;
            _scorer = gradient.IsEmpty ? null : scorer;
            predictors.Clear();
            Sum(_view.Blocks, sums, Worker, MostPanelsInChunk);
        }

        Gather(_view.Blocks, _scorer, predictors);

        if (!entries.IsEmpty)
        {
            gradient.Clear();
            for (int i = 0; i < count; i++)
            {
                gradient[entries[i]] = sums[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
    {
        Debug.Assert(count <= MostPanelsInChunk, "A chunk's lanes fit on the stack.");
        const int MostLanes = MostPanelsInChunk * Panel.Lanes;
        float* lanes = stackalloc float[MostLanes];
        double* scores = stackalloc double[MostLanes];
        Span<nint> panels = stackalloc nint[MostPanelsInChunk];
        new Span<float>(lanes, MostLanes).Clear();
        for (int panel = 0; panel < count; panel++)
        {
            panels[panel] = (nint)_view.Panels[_view.Used[first + panel]];
        }

        Panel.AddDots(panels[..count], _nonZeros.Start, _values.Start, _nonZeroCount, lanes);

        double largest = 0;
        for (int lane = 0; lane < count * Panel.Lanes; lane++)
        {
            scores[lane] = 0;
            if (_view.Subjects[(first * Panel.Lanes) + lane] is >= 0 and int subject)
            {
                _predictors[subject] = _unit * lanes[lane];
                scores[lane] = _scorer?.Score(subject, _predictors[subject]) ?? 0;
                largest = Math.Max(largest, Math.Abs(scores[lane]));
            }
        }

        if (largest == 0)
        {
            return;
        }

        for (int lane = 0; lane < count * Panel.Lanes; lane++)
        {
            // A score this far below the largest adds nothing, and its products would be denormal, which is slow.
            lanes[lane] = Math.Abs(scores[lane]) < 1e-20 * largest ? 0 : (float)(scores[lane] / largest);
        }

        Buffer<float> sums = arena.TakeDirty<float>(sum.Length);
        Panel.Sum(panels[..count], lanes, _wanted.Start, sum.Length, sums.Start);
        Simd.Widen(sums, largest * _view.Panels.Scale, sum);
    }

    /// <summary>Scaled to a largest value of 1, so that single precision neither overflows nor underflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListNonZeros(ReadOnlySpan<double> coefficients)
    {
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(coefficients));
        double inverse = 1 / largest;
        int count = 0;
        for (int entry = 0; entry < coefficients.Length; entry++)
        {
            _nonZeros.Start[count] = entry * Panel.Words;
            _values.Start[count] = (float)(coefficients[entry] * inverse);
            count += coefficients[entry] != 0 ? 1 : 0;
        }

        _nonZeroCount = count;
        _unit = largest * _view.Panels.Scale;
    }
}
