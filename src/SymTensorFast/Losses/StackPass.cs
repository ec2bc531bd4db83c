using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Losses;

/// <summary>A pass over the matrices as they are stored.</summary>
internal static class StackPass
{
    /// <summary>A pass whose buffers last as long as the open scope of the worker's arena.</summary>
    /// <param name="stack">The subjects, under a lease.</param>
    /// <param name="fill">What missing entries become, padded.</param>
    /// <param name="worker">The threads to use.</param>
    public static Pass Create(TensorStack stack, ReadOnlySpan<double> fill, Worker worker) =>
        stack.Precision == Precision.Double
            ? new StackPass<double>(stack, fill, worker)
            : new StackPass<float>(stack, fill, worker);
}

internal sealed unsafe class StackPass<T> : Pass
    where T : unmanaged, INumberBase<T>
{
    private readonly TensorStack _stack;
    private readonly Buffer<T> _fill;
    private readonly Buffer<T> _coefficients;
    private readonly ChunkSum _sum;
    private IScorer? _scorer;
    private double* _predictors;

    public StackPass(TensorStack stack, ReadOnlySpan<double> fill, Worker worker)
        : base(stack.Subjects, stack.Layout.PaddedLength, worker)
    {
        _stack = stack;
        _sum = new ChunkSum(this);
        _fill = worker.Arena.TakeDirty<T>(stack.Layout.PaddedLength);
        _coefficients = worker.Arena.TakeDirty<T>(_fill.Length);
        TensorPrimitives.ConvertTruncating(fill, _fill.Span);
    }

    public override void Run(
        ReadOnlySpan<double> coefficients, IScorer? scorer, Span<double> predictors, Span<double> gradient,
        ReadOnlySpan<int> entries = default)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, _coefficients.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(predictors.Length, _stack.Subjects);
        ArgumentOutOfRangeException.ThrowIfNotEqual(gradient.Length, gradient.IsEmpty ? 0 : _coefficients.Length);
        TensorPrimitives.ConvertTruncating(coefficients, _coefficients.Span);
        fixed (double* start = predictors)
        {
            _predictors = start;
            _scorer = gradient.IsEmpty ? null : scorer;
            predictors.Clear();
            _sum.Run(gradient);
        }

        Gather(_stack.Blocks, _scorer, predictors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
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
            stored[index] = ((nint)_stack.Storage.KeptRow(_stack.RowOf(first + index)), _stack.IsIncomplete(first + index));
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

    private sealed class ChunkSum(StackPass<T> pass) : SubjectSum
    {
        public void Run(Span<double> gradient) => Sum(pass._stack.Blocks, gradient, pass.Worker);

        protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena) =>
            pass.AddChunk(first, count, sum, arena);
    }
}
