using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// The inner loop of a pass. Four rows share each load of the coefficients and each load and store of the gradient.
/// Every length is a multiple of 16, the gradient overlaps nothing, and NaN propagates.
/// </summary>
internal static unsafe class FourRows
{
    /// <summary>Partial dot products move to double precision after this many entries.</summary>
    private const int Segment = 8192;

    /// <summary>dots[k] = rows[k] · coefficients.</summary>
    public static void Dot<T>(T** rows, T* coefficients, int length, double* dots)
        where T : unmanaged, INumberBase<T> => DotAndAdd(rows, coefficients, null, null, length, dots, null);

    /// <summary>sum += Σ scales[k] × rows[k].</summary>
    public static void Add<T>(T** rows, double* scales, int length, T* sum)
        where T : unmanaged, INumberBase<T> => DotAndAdd(null, null, rows, scales, length, null, sum);

    /// <summary>
    /// <see cref="Dot"/> on rows that come from memory and <see cref="Add"/> on rows still in cache, in one loop, so
    /// that the arithmetic hides behind the wait. Either set of rows may be null.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DotAndAdd<T>(T** fresh, T* coefficients, T** cached, double* scales, int length, double* dots, T* sum)
        where T : unmanaged, INumberBase<T>
    {
        if (fresh != null)
        {
            dots[0] = dots[1] = dots[2] = dots[3] = 0;
        }

        for (int start = 0; start < length; start += Segment)
        {
            int end = Math.Min(length, start + Segment);
            if (Simd.IsWide)
            {
                Loop<WideSimd<T>, Vector512<T>, T>(fresh, coefficients, cached, scales, start, end, dots, sum);
            }
            else
            {
                Loop<PortableSimd<T>, Vector<T>, T>(fresh, coefficients, cached, scales, start, end, dots, sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Loop<TSimd, TVector, T>(
        T** fresh, T* coefficients, T** cached, double* scales, nint start, nint end, double* dots, T* sum)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged, INumberBase<T>
    {
        T* f0 = null, f1 = null, f2 = null, f3 = null, c0 = null, c1 = null, c2 = null, c3 = null;
        TVector d0 = default, d1 = default, d2 = default, d3 = default, s0 = default, s1 = default, s2 = default, s3 = default;
        if (fresh != null)
        {
            f0 = fresh[0];
            f1 = fresh[1];
            f2 = fresh[2];
            f3 = fresh[3];
        }

        if (cached != null)
        {
            c0 = cached[0];
            c1 = cached[1];
            c2 = cached[2];
            c3 = cached[3];
            s0 = TSimd.Broadcast(T.CreateTruncating(scales[0]));
            s1 = TSimd.Broadcast(T.CreateTruncating(scales[1]));
            s2 = TSimd.Broadcast(T.CreateTruncating(scales[2]));
            s3 = TSimd.Broadcast(T.CreateTruncating(scales[3]));
        }

        for (nint i = start; i < end; i += TSimd.Width)
        {
            if (f0 != null)
            {
                TVector coefficient = TSimd.Load(coefficients + i);
                d0 = TSimd.MultiplyAdd(TSimd.Load(f0 + i), coefficient, d0);
                d1 = TSimd.MultiplyAdd(TSimd.Load(f1 + i), coefficient, d1);
                d2 = TSimd.MultiplyAdd(TSimd.Load(f2 + i), coefficient, d2);
                d3 = TSimd.MultiplyAdd(TSimd.Load(f3 + i), coefficient, d3);
            }

            if (c0 != null)
            {
                TVector total = TSimd.MultiplyAdd(TSimd.Load(c0 + i), s0, TSimd.Load(sum + i));
                total = TSimd.MultiplyAdd(TSimd.Load(c1 + i), s1, total);
                total = TSimd.MultiplyAdd(TSimd.Load(c2 + i), s2, total);
                TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(c3 + i), s3, total), sum + i);
            }
        }

        if (f0 != null)
        {
            dots[0] += double.CreateTruncating(TSimd.Sum(d0));
            dots[1] += double.CreateTruncating(TSimd.Sum(d1));
            dots[2] += double.CreateTruncating(TSimd.Sum(d2));
            dots[3] += double.CreateTruncating(TSimd.Sum(d3));
        }
    }
}
