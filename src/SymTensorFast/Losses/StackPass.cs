using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Losses;

/// <summary>Turns a subject's ⟨C, X⟩ into its weight in the gradient. Called from many threads.</summary>
internal interface IScorer
{
    double Score(int subject, double predictor);
}

/// <summary>One read of the data: coefficients to predictors, predictors to scores, and scores to the gradient.</summary>
internal abstract class StackPass : SubjectSum, ISubjectProducts
{
    /// <summary>A pass whose buffers last as long as the open scope of the worker's arena.</summary>
    /// <param name="stack">The subjects, under a lease.</param>
    /// <param name="fill">What missing entries become, padded.</param>
    /// <param name="worker">The threads to use.</param>
    public static StackPass Create(TensorStack stack, ReadOnlySpan<double> fill, Worker worker) =>
        stack.Precision == Precision.Double
            ? new StackPass<double>(stack, fill, worker)
            : new StackPass<float>(stack, fill, worker);

    public abstract void Predict(ReadOnlySpan<double> coefficients, Span<double> predictors);

    public abstract void Sum(ReadOnlySpan<double> scores, Span<double> sums);

    /// <summary>
    /// predictors[i] = row i · coefficients; and unless it is empty, gradient = Σ scorer(i, predictors[i]) × row i.
    /// </summary>
    public abstract void Run(ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient);
}

internal sealed unsafe class StackPass<T> : StackPass, IScorer
    where T : unmanaged, INumberBase<T>
{
    private readonly TensorStack _stack;
    private readonly Worker _worker;
    private readonly Buffer<T> _fill;
    private readonly Buffer<T> _coefficients;
    private IScorer? _scorer;
    private double* _givenScores;
    private double* _predictors;

    public StackPass(TensorStack stack, ReadOnlySpan<double> fill, Worker worker)
    {
        _stack = stack;
        _worker = worker;
        _fill = worker.Arena.TakeDirty<T>(stack.Layout.PaddedLength);
        _coefficients = worker.Arena.TakeDirty<T>(_fill.Length);
        TensorPrimitives.ConvertTruncating(fill, _fill.Span);
    }

    public override void Predict(ReadOnlySpan<double> coefficients, Span<double> predictors)
    {
        int length = _coefficients.Length;
        for (int row = 0; row < coefficients.Length / length; row++)
        {
            Run(coefficients.Slice(row * length, length), null, predictors.Slice(row * _stack.Subjects, _stack.Subjects), []);
        }
    }

    public override void Sum(ReadOnlySpan<double> scores, Span<double> sums)
    {
        using Arena.Scope scope = _worker.Arena.Open();
        int length = _coefficients.Length;
        Span<double> zeros = _worker.Arena.Take<double>(length);
        Span<double> unused = _worker.Arena.TakeDirty<double>(_stack.Subjects);
        for (int row = 0; row < sums.Length / length; row++)
        {
            fixed (double* given = scores.Slice(row * _stack.Subjects, _stack.Subjects))
            {
                _givenScores = given;
                Run(zeros, this, unused, sums.Slice(row * length, length));
            }
        }
    }

    double IScorer.Score(int subject, double predictor) => _givenScores[subject];

    public override void Run(ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, _coefficients.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(predictors.Length, _stack.Subjects);
        ArgumentOutOfRangeException.ThrowIfNotEqual(gradient.Length, gradient.IsEmpty ? 0 : _coefficients.Length);
        TensorPrimitives.ConvertTruncating(coefficients, _coefficients.Span);
        fixed (double* start = predictors)
        {
            _predictors = start;
            _scorer = gradient.IsEmpty ? null : scorer;
            Sum(_stack.Subjects, gradient, _worker);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
    {
        int length = _coefficients.Length;
        int quarter = (count + 3) / 4;
        Debug.Assert(length % Triangle.Padding == 0 && (sum.Length == 0 || sum.Length == length), "Rows are whole vectors.");
        T* gradient = typeof(T) == typeof(double) ? (T*)sum.Start : arena.Take<T>(sum.Length).Start;
        T* filled = arena.TakeDirty<T>(4 * length).Start;
        T** rows = stackalloc T*[4];
        double* dots = stackalloc double[4];
        double* scores = stackalloc double[4];

        // Looked up ahead, since memory stands idle during whatever comes between two reads.
        Span<(nint Row, bool IsIncomplete)> stored = arena.TakeDirty<(nint, bool)>(count);
        for (int index = 0; index < count; index++)
        {
            stored[index] = ((nint)_stack.Storage.Row(_stack.RowOf(first + index)), _stack.IsIncomplete(first + index));
        }

        // Each of the four rows walks its own quarter of the chunk, so the prefetcher sees four unbroken streams.
        for (int step = 0; step < quarter; step++)
        {
            for (int k = 0; k < 4; k++)
            {
                (nint row, bool isIncomplete) = stored[Math.Min((k * quarter) + step, count - 1)];
                rows[k] = isIncomplete ? Fill((T*)row, filled + ((nint)k * length)) : (T*)row;
            }

            FourRows.Dot(rows, _coefficients.Start, length, dots);
            for (int k = 0, index = step; k < 4; k++, index += quarter)
            {
                scores[k] = 0;
                if (index < count)
                {
                    _predictors[first + index] = dots[k];
                    scores[k] = _scorer?.Score(first + index, dots[k]) ?? 0;
                }
            }

            if (_scorer is not null)
            {
                FourRows.Add(rows, scores, length, gradient);
            }
        }

        if (typeof(T) != typeof(double))
        {
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<T>(gradient, sum.Length), sum.Span);
        }
    }

    /// <summary>Copies a row, replacing its missing entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* Fill(T* row, T* destination)
    {
        T* fill = _fill.Start;
        for (nint i = 0, length = _fill.Length; i < length; i += Vector<T>.Count)
        {
            Simd.Prefetch((byte*)(row + i) + 2048);
            Vector<T> entries = Vector.Load(row + i);
            Vector.ConditionalSelect(Vector.IsNaN(entries), Vector.Load(fill + i), entries).Store(destination + i);
        }

        return destination;
    }
}
