using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// One model's pass over the rounded panels. It reads only the entries whose coefficient is not zero, or whose sum is wanted. On
/// a fiber, a long pass waits for a <see cref="PassScheduler"/>, which makes it together with those of other models.
/// </summary>
/// <remarks>Its buffers last as long as the open scope of the worker's arena.</remarks>
internal sealed unsafe class PanelPass(PanelView view, int subjects, Layout layout, Worker worker)
    : Pass(subjects, layout.PaddedLength, worker)
{
    private readonly TeamPass _alone = new();
    private double* _coefficients;
    private double* _predictors;
    private double* _gradient;
    private IScorer? _scorer;

    /// <summary>The coefficients are divided by this, so that single precision neither overflows nor underflows.</summary>
    private double _largest;

    public PanelView View => view;

    public EntrySet NonZeros { get; } = new(layout.PaddedLength, worker.Arena);

    /// <summary>The entries of the gradient that are asked for.</summary>
    public EntrySet Wanted { get; } = new(layout.PaddedLength, worker.Arena);

    /// <summary>How many lines of each panel the pass reads.</summary>
    public int Reads { get; private set; }

    public override void Run(
        ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient,
        ReadOnlySpan<int> entries = default)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(predictors.Length, Subjects);
        ArgumentOutOfRangeException.ThrowIfNotEqual(gradient.Length, gradient.IsEmpty ? 0 : Length);
        NonZeros.SetToNonZerosOf(coefficients);
        Wanted.Clear();
        Wanted.Add(gradient.IsEmpty ? [] : entries);
        if (!gradient.IsEmpty && entries.IsEmpty)
        {
            Wanted.AddAll();
        }

        Reads = NonZeros.Count + Wanted.Count;
        _largest = Math.Abs(TensorPrimitives.MaxMagnitude(coefficients));
        _scorer = gradient.IsEmpty ? null : scorer;
        predictors.Clear();
        gradient.Clear();
        fixed (double* given = coefficients, predicted = predictors, summed = gradient)
        {
            _coefficients = given;
            _predictors = predicted;
            _gradient = summed;
            if (Worker.Fiber is { } fiber && (long)Reads * view.Used.Length >= fiber.LeastWorthPausing)
            {
                fiber.Pause(this);
            }
            else
            {
                _alone.Run([this], Worker);
            }
        }

        Gather(view.Panels.Blocks, _scorer, predictors);
    }

    /// <summary>Writes the scaled coefficient at each place, a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ListValues(ReadOnlySpan<int> places, float* values, int stride)
    {
        double inverse = _largest == 0 ? 0 : 1 / _largest;
        foreach (int place in places)
        {
            *values = (float)(_coefficients[(uint)place / Panel.Words] * inverse);
            values += stride;
        }
    }

    /// <summary>Keeps the predictors of some panels, and writes scores over them. Returns what those were divided by.</summary>
    /// <param name="panels">Their numbers among all the panels.</param>
    /// <param name="lanes">The products with the listed values, a row a panel.</param>
    /// <param name="stride">From one row to the next.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Score(ReadOnlySpan<int> panels, float* lanes, int stride)
    {
        double* scores = stackalloc double[TeamPass.MostPanels * Panel.Lanes];
        double unit = _largest * view.Panels.Scale;
        for (int k = 0; k < panels.Length; k++)
        {
            ReadOnlySpan<int> members = view.SubjectsOf(panels[k]);
            for (int lane = 0; lane < members.Length; lane++)
            {
                if (members[lane] is >= 0 and int subject)
                {
                    _predictors[subject] = unit * lanes[(k * stride) + lane];
                    scores[(k * Panel.Lanes) + lane] = _scorer?.Score(subject, _predictors[subject]) ?? 0;
                }
            }
        }

        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(new ReadOnlySpan<double>(scores, panels.Length * Panel.Lanes)));
        double inverse = largest == 0 ? 0 : 1 / largest;
        for (int k = 0; k < panels.Length; k++)
        {
            for (int lane = 0; lane < Panel.Lanes; lane += Vector<float>.Count)
            {
                double* own = scores + (k * Panel.Lanes) + lane;
                Vector<float> scaled = Vector.Narrow(
                    Vector.Load(own) * inverse, Vector.Load(own + Vector<double>.Count) * inverse);

                // A score this far below the largest adds nothing, and its products would be denormal, which is slow.
                Vector<float> isNegligible = Vector.LessThan<float>(Vector.Abs(scaled), Vector.Create(1e-20f));
                Vector.AndNot(scaled, isNegligible).Store(lanes + (k * stride) + lane);
            }
        }

        return largest;
    }

    /// <summary>Takes the sums that it asked for, from those at some places, a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakeSums(ReadOnlySpan<int> places, double* sums, int stride)
    {
        EntrySet wanted = Wanted;
        if (stride == 1 && places.Length == Length)
        {
            new ReadOnlySpan<double>(sums, Length).CopyTo(new Span<double>(_gradient, Length));
            return;
        }

        foreach (int place in _gradient is null ? [] : places)
        {
            int entry = (int)((uint)place / Panel.Words);
            _gradient[entry] = wanted.Contains(entry) ? *sums : 0;
            sums += stride;
        }
    }
}
