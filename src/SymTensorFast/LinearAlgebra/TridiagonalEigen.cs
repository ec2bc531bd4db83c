using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SymTensorFast.LinearAlgebra;

/// <summary>
/// The symmetric eigendecomposition in managed code: Householder's reduction to a tridiagonal matrix,
/// then implicit QL steps. It allocates nothing once the pools are warm, and no bit depends on an address.
/// </summary>
internal static unsafe class TridiagonalEigen
{
    private const double Epsilon = 1.0 / (1L << 52);
    private const int MostStepsForOneValue = 60;

    /// <summary>Rows are padded with zeros to whole strips of four vectors, so no loop has a tail.</summary>
    public static int Strip => 4 * Vector<double>.Count;

    /// <inheritdoc cref="ILinearAlgebra.SymmetricEigen"/>
    /// <remarks>The entries must be finite. Only the lower triangle is read.</remarks>
    public static void Decompose(Span<double> matrix, int size, Span<double> values)
    {
        Debug.Assert(size > 0 && matrix.Length == size * size && values.Length == size);
        int stride = (size + Strip - 1) / Strip * Strip;
        using var rows = new AlignedScratch(checked(size * stride));
        using var diagonal = new AlignedScratch(size);
        using var beside = new AlignedScratch(size);

        // Entries near 1 cannot overflow when they are squared, and a power of two rounds nothing.
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(matrix));
        int exponent = largest == 0 ? 0 : Math.Max(Math.ILogB(largest), -1000);
        rows.Span.Clear();
        for (int row = 0; row < size; row++)
        {
            TensorPrimitives.Multiply(matrix.Slice(row * size, row + 1), Math.ScaleB(1, -exponent), rows.Span[(row * stride)..]);
        }

        using var vectors = new AlignedScratch(size * stride);
        Householder.Reduce(rows.Start, size, stride, diagonal.Start, beside.Start);
        Householder.Accumulate(rows.Start, size, stride, vectors.Start);
        Diagonalise(diagonal.Start, beside.Start, size, stride, vectors.Start);

        // The spent off-diagonal holds each value's row while they are sorted.
        Span<double> order = beside.Span;
        for (int row = 0; row < size; row++)
        {
            values[row] = Math.ScaleB(diagonal.Span[row], exponent);
            order[row] = row;
        }

        values.Sort(order);
        for (int row = 0; row < size; row++)
        {
            vectors.Span.Slice((int)order[row] * stride, size).CopyTo(matrix[(row * size)..]);
        }
    }

    /// <summary>Entry i of <paramref name="beside"/> joins entries i and i + 1 of the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diagonalise(double* diagonal, double* beside, int size, int stride, double* vectors)
    {
        double norm = 0;
        for (int i = 0; i < size; i++)
        {
            norm = Math.Max(norm, Math.Abs(diagonal[i]) + Math.Abs(beside[i]));
        }

        double negligible = Epsilon * norm;
        using var turns = new AlignedScratch(2 * size);
        int first = 0;
        int steps = 0;
        while (first < size)
        {
            int last = first;
            while (last < size - 1 && Math.Abs(beside[last]) > negligible)
            {
                last++;
            }

            if (last == first)
            {
                first++;
                steps = 0;
                continue;
            }

            if (++steps > MostStepsForOneValue)
            {
                throw new ArithmeticException("The eigendecomposition did not converge.");
            }

            Step(diagonal, beside, first, last, turns.Start);
            for (int column = 0; column < stride; column += Strip)
            {
                Rotate(vectors + column, stride, first, last, turns.Start);
            }
        }
    }

    /// <summary>One QL step with Wilkinson's shift on a block, leaving a cosine and sine for each pair of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(double* diagonal, double* beside, int first, int last, double* turns)
    {
        double ratio = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
        double shift = diagonal[first] - (beside[first] / (ratio + Math.CopySign(Math.Sqrt((ratio * ratio) + 1), ratio)));
        double pivot = diagonal[last] - shift;
        double sine = 1;
        double cosine = 1;
        double moved = 0;
        for (int i = last - 1; i >= first; i--)
        {
            double bulge = sine * beside[i];
            double coupling = cosine * beside[i];
            double squared = (bulge * bulge) + (pivot * pivot);
            double length = Math.Sqrt(squared);
            beside[i + 1] = length;
            if (squared > 1e-290)
            {
                // The root and the division run side by side, which shortens the chain from row to row.
                double inverse = length * (1 / squared);
                sine = bulge * inverse;
                cosine = pivot * inverse;
            }
            else
            {
                sine = 0;
                cosine = 1;
                beside[i + 1] = pivot;
            }

            double below = diagonal[i + 1] - moved;
            double mixed = ((diagonal[i] - below) * sine) + (2 * cosine * coupling);
            moved = sine * mixed;
            diagonal[i + 1] = below + moved;
            pivot = (cosine * mixed) - coupling;
            turns[2 * i] = cosine;
            turns[(2 * i) + 1] = sine;
        }

        diagonal[first] -= moved;
        beside[first] = pivot;
        beside[last] = 0;
    }

    /// <summary>Applies a step's rotations to one strip. The row that two rotations share stays in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(double* strip, nint stride, int first, int last, double* turns)
    {
        var lower = (Vector<double>*)(strip + (last * stride));
        Vector<double> carried0 = lower[0], carried1 = lower[1], carried2 = lower[2], carried3 = lower[3];
        for (nint i = last - 1; i >= first; i--)
        {
            var upper = (Vector<double>*)((double*)lower - stride);
            var cosine = new Vector<double>(turns[2 * i]);
            var sine = new Vector<double>(turns[(2 * i) + 1]);
            Vector<double> negated = -sine;
            carried0 = Turn(upper[0], carried0, cosine, sine, negated, lower);
            carried1 = Turn(upper[1], carried1, cosine, sine, negated, lower + 1);
            carried2 = Turn(upper[2], carried2, cosine, sine, negated, lower + 2);
            carried3 = Turn(upper[3], carried3, cosine, sine, negated, lower + 3);
            lower = upper;
        }

        lower[0] = carried0;
        lower[1] = carried1;
        lower[2] = carried2;
        lower[3] = carried3;
    }

    /// <summary>Stores the new lower row, and returns the new upper one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Turn(
        Vector<double> upper, Vector<double> lower, Vector<double> cosine, Vector<double> sine, Vector<double> negated,
        Vector<double>* destination)
    {
        *destination = Vector.MultiplyAddEstimate(cosine, lower, sine * upper);
        return Vector.MultiplyAddEstimate(negated, lower, cosine * upper);
    }
}
