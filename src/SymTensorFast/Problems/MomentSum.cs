using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Problems;

/// <summary>
/// The moments of every entry from one read of the data. They are summed about a pilot, one of the entry's own values, so that a
/// large mean costs no digits.
/// </summary>
/// <remarks>
/// The rows of the sum are each column's products, then the squares, and if any entry is missing, each column's weight on those.
/// </remarks>
internal sealed unsafe class MomentSum(TensorStack stack, double[] weights, double[][] columns) : SubjectSum
{
    private const int MostPilots = 64;

    private readonly double[] _pilot = new double[stack.Layout.PaddedLength];

    private int Length => _pilot.Length;

    /// <summary>The <see cref="Moments.Loadings"/>, and each entry's weighted squares about its mean.</summary>
    public (double[][] Loadings, double[] Squares) Compute(Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        ChoosePilot(worker.Arena);
        bool isIncomplete = false;
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            isIncomplete |= stack.IsIncomplete(subject);
        }

        Buffer<double> sums = worker.Arena.Take<double>(checked(((2 * columns.Length) + 1) * Length));
        Sum(stack.Blocks, isIncomplete ? sums : sums.Slice(0, (columns.Length + 1) * Length), worker);
        return AboutTheMean(sums);
    }

    protected override void AddChunk(int first, int count, Buffer<double> sum, Arena arena)
    {
        Buffer<double> centred = arena.TakeDirty<double>(4 * Length);
        void** stored = stackalloc void*[4];
        double** rows = stackalloc double*[4];
        double* shares = stackalloc double[4];
        double* scales = stackalloc double[4];
        for (int start = first, end = first + count; start < end; start += 4)
        {
            for (int k = 0; k < 4; k++)
            {
                stored[k] = stack.Storage.Row(stack.RowOf(Math.Min(start + k, end - 1)));
                rows[k] = centred.Start + ((nint)k * Length);
                shares[k] = start + k < end ? weights[start + k] : 0;
            }

            AddFour(stored, shares, sum, columns.Length > 1 ? centred.Start : null);
            for (int column = 1; column < columns.Length; column++)
            {
                for (int k = 0; k < 4; k++)
                {
                    scales[k] = shares[k] * columns[column][Math.Min(start + k, end - 1)];
                }

                FourRows.Add(rows, scales, Length, sum.Start + ((nint)column * Length));
            }

            for (int subject = start; subject < Math.Min(end, start + 4); subject++)
            {
                if (stack.IsIncomplete(subject))
                {
                    AddMissing(subject, SubjectRows.Widened(stack, subject, centred.Row(0, Length)), sum);
                }
            }
        }
    }

    /// <summary>From the first block, which only one rank reads.</summary>
    private void ChoosePilot(Arena arena)
    {
        Span<double> scratch = arena.TakeDirty<double>(Length);
        Array.Fill(_pilot, double.NaN);
        int subjects = stack.Blocks.Owns(0) ? stack.Blocks.Starts[1] : 0;
        int pilots = Math.Min(MostPilots, subjects);
        for (int i = 0; i < pilots && TensorPrimitives.IsNaNAny<double>(_pilot); i++)
        {
            ReadOnlySpan<double> row = SubjectRows.Widened(stack, (int)((long)i * subjects / pilots), scratch);
            TensorPrimitives.MaxNumber(_pilot, row, _pilot);
        }

        _pilot.AsSpan().Replace(double.NaN, 0);
        stack.Blocks.Gather<double>(_pilot);
    }

    /// <summary>Adds four rows' differences from the pilot and their squares, and keeps the differences if asked to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFour(void** rows, double* shares, Buffer<double> sum, double* kept)
    {
        bool isDouble = stack.Precision == Precision.Double;
        nint length = Length;
        nint half = Vector<double>.Count;
        double* totals = sum.Start;
        double* squares = sum.Start + (columns.Length * length);
        fixed (double* pilot = _pilot)
        {
            for (nint i = 0; i < length; i += 2 * half)
            {
                Vector<double> lowTotal = Vector.Load(totals + i), highTotal = Vector.Load(totals + i + half);
                Vector<double> lowSquares = Vector.Load(squares + i), highSquares = Vector.Load(squares + i + half);
                for (nint k = 0; k < 4; k++)
                {
                    (Vector<double> low, Vector<double> high) = SubjectRows.Differences(rows[k], isDouble, pilot, i);
                    low = Vector.AndNot(low, Vector.IsNaN(low));
                    high = Vector.AndNot(high, Vector.IsNaN(high));
                    if (kept is not null)
                    {
                        low.Store(kept + (k * length) + i);
                        high.Store(kept + (k * length) + i + half);
                    }

                    Vector<double> lowShare = low * shares[k], highShare = high * shares[k];
                    lowTotal += lowShare;
                    highTotal += highShare;
                    lowSquares = Vector.MultiplyAddEstimate(lowShare, low, lowSquares);
                    highSquares = Vector.MultiplyAddEstimate(highShare, high, highSquares);
                }

                lowTotal.Store(totals + i);
                highTotal.Store(totals + i + half);
                lowSquares.Store(squares + i);
                highSquares.Store(squares + i + half);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMissing(int subject, ReadOnlySpan<double> row, Buffer<double> sum)
    {
        ReadOnlySpan<Vector<double>> entries = MemoryMarshal.Cast<double, Vector<double>>(row);
        for (int column = 0; column < columns.Length; column++)
        {
            var weight = Vector.Create(weights[subject] * columns[column][subject]);
            Span<Vector<double>> missing = MemoryMarshal.Cast<double, Vector<double>>(MissingRow(sum, column));
            for (int i = 0; i < missing.Length; i++)
            {
                missing[i] += weight & Vector.IsNaN(entries[i]);
            }
        }
    }

    private Span<double> MissingRow(Buffer<double> sums, int column) => sums.Row(columns.Length + 1 + column, Length);

    private (double[][] Loadings, double[] Squares) AboutTheMean(Buffer<double> sums)
    {
        double[] mean = new double[Length];
        double[] shifts = new double[Length];
        double[] squares = [.. sums.Row(columns.Length, Length)];
        ReadOnlySpan<double> absent = MissingRow(sums, 0);
        for (int i = 0; i < mean.Length; i++)
        {
            if (1 - absent[i] > 1e-12)
            {
                shifts[i] = sums[i] / (1 - absent[i]);
                mean[i] = _pilot[i] + shifts[i];
                squares[i] -= sums[i] * shifts[i];
            }
        }

        // The other columns sum to 0, so the shift shows only where some subjects lack the entry.
        double[][] loadings = [mean, .. columns[1..].Select(_ => new double[Length])];
        for (int column = 1; column < columns.Length; column++)
        {
            TensorPrimitives.MultiplyAdd(MissingRow(sums, column), shifts, sums.Row(column, Length), loadings[column]);
        }

        return (loadings, squares);
    }
}
