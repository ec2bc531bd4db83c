using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>Inner products of rows in single precision. Every length is a multiple of 16.</summary>
internal static unsafe class RowProducts
{
    /// <summary>So much of seven rows fits in the first-level cache.</summary>
    private const int Segment = 768;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(float* left, float* right, nint length) => Simd.IsWide
        ? Dot<WideSimd<float>, Vector512<float>>(left, right, length)
        : Dot<PortableSimd<float>, Vector<float>>(left, right, length);

    /// <summary>sum += scale × row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* row, float scale, nint length, float* sum)
    {
        if (Simd.IsWide)
        {
            Add<WideSimd<float>, Vector512<float>>(row, scale, length, sum);
        }
        else
        {
            Add<PortableSimd<float>, Vector<float>>(row, scale, length, sum);
        }
    }

    /// <summary>
    /// Adds the inner products of all pairs of rows to the upper triangle of a square, and to a little below it.
    /// </summary>
    /// <remarks>It works in tiles, so there are finite rows, and room in the square, up to a multiple of 12.</remarks>
    public static void AddUpper(float* rows, int count, int length, float* square, nint stride)
    {
        if (Simd.IsWide)
        {
            AddUpper<WideSimd<float>, Vector512<float>>(rows, count, length, square, stride);
        }
        else
        {
            AddUpper<PortableSimd<float>, Vector<float>>(rows, count, length, square, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Dot<TSimd, TVector>(float* left, float* right, nint length)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        TVector sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        float* end = left + length;
        for (; left + (4 * TSimd.Width) <= end; left += 4 * TSimd.Width, right += 4 * TSimd.Width)
        {
            sum0 = TSimd.MultiplyAdd(TSimd.Load(left), TSimd.Load(right), sum0);
            sum1 = TSimd.MultiplyAdd(TSimd.Load(left + TSimd.Width), TSimd.Load(right + TSimd.Width), sum1);
            sum2 = TSimd.MultiplyAdd(TSimd.Load(left + (2 * TSimd.Width)), TSimd.Load(right + (2 * TSimd.Width)), sum2);
            sum3 = TSimd.MultiplyAdd(TSimd.Load(left + (3 * TSimd.Width)), TSimd.Load(right + (3 * TSimd.Width)), sum3);
        }

        for (; left < end; left += TSimd.Width, right += TSimd.Width)
        {
            sum0 = TSimd.MultiplyAdd(TSimd.Load(left), TSimd.Load(right), sum0);
        }

        return TSimd.Sum(TSimd.Add(TSimd.Add(sum0, sum1), TSimd.Add(sum2, sum3)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TSimd, TVector>(float* row, float scale, nint length, float* sum)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        TVector factor = TSimd.Broadcast(scale);
        for (nint i = 0; i < length; i += TSimd.Width)
        {
            TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(row + i), factor, TSimd.Load(sum + i)), sum + i);
        }
    }

    /// <summary>Four rows by three: twelve sums and four operands fill the sixteen registers of AVX2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUpper<TSimd, TVector>(float* rows, int count, nint length, float* square, nint stride)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        for (nint first = 0; first < length; first += Segment)
        {
            nint part = Math.Min(Segment, length - first);
            for (int row = 0; row < count; row += 4)
            {
                for (int column = row / 3 * 3; column < count; column += 3)
                {
                    float* tile = square + (row * stride) + column;
                    AddTile<TSimd, TVector>(
                        rows + (row * length) + first, rows + (column * length) + first, length, part, tile, stride);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile<TSimd, TVector>(float* left, float* right, nint length, nint part, float* tile, nint stride)
        where TSimd : struct, ISimd<TVector, float>
        where TVector : struct
    {
        TVector a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        TVector c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        nint twice = 2 * length, thrice = 3 * length;
        for (float* end = left + part; left < end; left += TSimd.Width, right += TSimd.Width)
        {
            TVector x0 = TSimd.Load(right), x1 = TSimd.Load(right + length), x2 = TSimd.Load(right + twice);
            TVector own = TSimd.Load(left);
            a0 = TSimd.MultiplyAdd(own, x0, a0);
            a1 = TSimd.MultiplyAdd(own, x1, a1);
            a2 = TSimd.MultiplyAdd(own, x2, a2);
            own = TSimd.Load(left + length);
            b0 = TSimd.MultiplyAdd(own, x0, b0);
            b1 = TSimd.MultiplyAdd(own, x1, b1);
            b2 = TSimd.MultiplyAdd(own, x2, b2);
            own = TSimd.Load(left + twice);
            c0 = TSimd.MultiplyAdd(own, x0, c0);
            c1 = TSimd.MultiplyAdd(own, x1, c1);
            c2 = TSimd.MultiplyAdd(own, x2, c2);
            own = TSimd.Load(left + thrice);
            d0 = TSimd.MultiplyAdd(own, x0, d0);
            d1 = TSimd.MultiplyAdd(own, x1, d1);
            d2 = TSimd.MultiplyAdd(own, x2, d2);
        }

        AddTo(a0, a1, a2, tile);
        AddTo(b0, b1, b2, tile + stride);
        AddTo(c0, c1, c2, tile + (2 * stride));
        AddTo(d0, d1, d2, tile + (3 * stride));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void AddTo(TVector first, TVector second, TVector third, float* row)
        {
            row[0] += TSimd.Sum(first);
            row[1] += TSimd.Sum(second);
            row[2] += TSimd.Sum(third);
        }
    }
}
