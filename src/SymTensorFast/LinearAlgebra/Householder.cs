using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SymTensorFast.LinearAlgebra;

/// <summary>A = Q T Qᵀ with T tridiagonal, by reflections I - u uᵀ. Rows are aligned, and padded to whole strips.</summary>
internal static unsafe class Householder
{
    private static int Width => Vector<double>.Count;

    /// <summary>Finds T, from the last row up, and leaves in each row the u that cleared it, padded with zeros.</summary>
    /// <param name="rows">The lower triangle, with entries of at most about 1, and zeros above it.</param>
    /// <param name="size">The side.</param>
    /// <param name="stride">From one row to the next.</param>
    /// <param name="diagonal">Of T.</param>
    /// <param name="beside">Entry i joins i and i + 1; the last is 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reduce(double* rows, int size, int stride, double* diagonal, double* beside)
    {
        Debug.Assert(stride >= size && stride % TridiagonalEigen.Strip == 0);

        // With the diagonal kept apart, the zeros from there on let a vector run past a row's end.
        for (int row = 0; row < size; row++)
        {
            diagonal[row] = rows[(row * (nint)stride) + row];
            rows[(row * (nint)stride) + row] = 0;
        }

        using var scratch = new AlignedScratch(stride);
        double* w = scratch.Start;
        beside[size - 1] = 0;
        for (int count = size - 1; count > 0; count--)
        {
            double* u = rows + (count * (nint)stride);
            beside[count - 1] = MakeReflection(u, count);
            scratch.Span.Clear();
            Multiply(rows, count, stride, diagonal, u, w);
            AddScaled(-Dot(u, w, count) / 2, u, w, count);
            Update(rows, count, stride, diagonal, u, w);
        }
    }

    /// <summary>Writes Qᵀ, from the reflections that <see cref="Reduce"/> left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(double* reflections, int size, int stride, double* result)
    {
        new Span<double>(result, size * stride).Clear();
        for (int row = 0; row < size; row++)
        {
            result[(row * (nint)stride) + row] = 1;
        }

        // Rows take their reflections four at a time, and stay in the first cache meanwhile.
        int done = 0;
        for (; done + 4 <= size; done += 4)
        {
            for (int count = done + 1; count < size; count++)
            {
                ReflectFour(reflections + (count * (nint)stride), count, result + (done * (nint)stride), stride);
            }
        }

        for (; done < size; done++)
        {
            double* row = result + (done * (nint)stride);
            for (int count = done + 1; count < size; count++)
            {
                double* u = reflections + (count * (nint)stride);
                AddScaled(-Dot(u, row, count), u, row, count);
            }
        }
    }

    /// <summary>Replaces x with the u that maps it onto its last axis, and returns where it lands there.</summary>
    private static double MakeReflection(double* x, int count)
    {
        double squares = Dot(x, x, count);
        if (squares < 1e-200)
        {
            new Span<double>(x, count).Clear();
            return 0;
        }

        double last = x[count - 1];
        double image = -Math.CopySign(Math.Sqrt(squares), last);
        double scale = 1 / Math.Sqrt(squares - (last * image));
        x[count - 1] = last - image;
        for (int i = 0; i < count; i += Width)
        {
            (Vector.Load(x + i) * scale).Store(x + i);
        }

        return image;
    }

    /// <summary>w += A u, reading each stored entry once for itself and its mirror.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(double* rows, int count, nint stride, double* diagonal, double* u, double* w)
    {
        // From the last row up, two at a time. An odd count leaves row 0, which has only its diagonal.
        for (int row = count - 1; row > 0; row -= 2)
        {
            double* one = rows + (row * stride);
            double* other = one - stride;
            var oneScale = new Vector<double>(u[row]);
            var otherScale = new Vector<double>(u[row - 1]);
            Vector<double> oneSum = default, otherSum = default;
            for (nint i = 0; i < row; i += Width)
            {
                Vector<double> a = Vector.Load(one + i), b = Vector.Load(other + i), x = Vector.Load(u + i);
                oneSum = Vector.MultiplyAddEstimate(a, x, oneSum);
                otherSum = Vector.MultiplyAddEstimate(b, x, otherSum);
                Vector<double> sum = Vector.MultiplyAddEstimate(a, oneScale, Vector.Load(w + i));
                Vector.MultiplyAddEstimate(b, otherScale, sum).Store(w + i);
            }

            w[row] += Vector.Sum(oneSum);
            w[row - 1] += Vector.Sum(otherSum);
        }

        for (int row = 0; row < count; row++)
        {
            w[row] += diagonal[row] * u[row];
        }
    }

    /// <summary>A -= u wᵀ + w uᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Update(double* rows, int count, nint stride, double* diagonal, double* u, double* w)
    {
        for (int row = 0; row < count; row++)
        {
            double* entries = rows + (row * stride);
            var uScale = new Vector<double>(-u[row]);
            var wScale = new Vector<double>(-w[row]);
            for (nint i = 0; i < row; i += Width)
            {
                Vector<double> sum = Vector.MultiplyAddEstimate(uScale, Vector.Load(w + i), Vector.Load(entries + i));
                Vector.MultiplyAddEstimate(wScale, Vector.Load(u + i), sum).Store(entries + i);
            }

            // The last vector may have run past the row's end, where zeros must stay.
            int end = row / Width * Width;
            Vector<double> kept = Vector.LessThan<double>(Vector<double>.Indices, new Vector<double>(row - end));
            (Vector.Load(entries + end) & kept).Store(entries + end);
            diagonal[row] -= 2 * u[row] * w[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReflectFour(double* u, nint count, double* row0, nint stride)
    {
        double* row1 = row0 + stride, row2 = row1 + stride, row3 = row2 + stride;
        Vector<double> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        for (nint i = 0; i < count; i += Width)
        {
            Vector<double> x = Vector.Load(u + i);
            sum0 = Vector.MultiplyAddEstimate(x, Vector.Load(row0 + i), sum0);
            sum1 = Vector.MultiplyAddEstimate(x, Vector.Load(row1 + i), sum1);
            sum2 = Vector.MultiplyAddEstimate(x, Vector.Load(row2 + i), sum2);
            sum3 = Vector.MultiplyAddEstimate(x, Vector.Load(row3 + i), sum3);
        }

        Vector<double> scale0 = new(-Vector.Sum(sum0)), scale1 = new(-Vector.Sum(sum1));
        Vector<double> scale2 = new(-Vector.Sum(sum2)), scale3 = new(-Vector.Sum(sum3));
        for (nint i = 0; i < count; i += Width)
        {
            Vector<double> x = Vector.Load(u + i);
            Vector.MultiplyAddEstimate(x, scale0, Vector.Load(row0 + i)).Store(row0 + i);
            Vector.MultiplyAddEstimate(x, scale1, Vector.Load(row1 + i)).Store(row1 + i);
            Vector.MultiplyAddEstimate(x, scale2, Vector.Load(row2 + i)).Store(row2 + i);
            Vector.MultiplyAddEstimate(x, scale3, Vector.Load(row3 + i)).Store(row3 + i);
        }
    }

    /// <summary><paramref name="u"/> is zero from <paramref name="count"/> to the end of its last vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* u, double* other, int count)
    {
        Vector<double> sum = default;
        for (int i = 0; i < count; i += Width)
        {
            sum = Vector.MultiplyAddEstimate(Vector.Load(u + i), Vector.Load(other + i), sum);
        }

        return Vector.Sum(sum);
    }

    /// <inheritdoc cref="Dot"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(double scale, double* u, double* target, int count)
    {
        for (int i = 0; i < count; i += Width)
        {
            Vector.MultiplyAddEstimate(new Vector<double>(scale), Vector.Load(u + i), Vector.Load(target + i)).Store(target + i);
        }
    }
}
