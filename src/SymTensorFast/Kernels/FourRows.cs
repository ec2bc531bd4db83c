using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// The inner loops of a pass. Four rows share each load of the coefficients and each load and store of the gradient.
/// Every length is a multiple of 16, the sum overlaps nothing, and NaN propagates.
/// </summary>
internal static unsafe class FourRows
{
    /// <summary>Partial dot products move to double precision after this many entries.</summary>
    private const int Segment = 8192;

    /// <summary>dots[k] = rows[k] · coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Dot<T>(T** rows, T* coefficients, int length, double* dots)
        where T : unmanaged, INumberBase<T>
    {
        if (Simd.IsWide)
        {
            Dot<WideSimd<T>, Vector512<T>, T>(rows, coefficients, length, dots);
        }
        else
        {
            Dot<PortableSimd<T>, Vector<T>, T>(rows, coefficients, length, dots);
        }
    }

    /// <summary>sum += Σ scales[k] × rows[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T>(T** rows, double* scales, int length, T* sum)
        where T : unmanaged, INumberBase<T>
    {
        if (Simd.IsWide)
        {
            Add<WideSimd<T>, Vector512<T>, T>(rows, scales, length, sum);
        }
        else
        {
            Add<PortableSimd<T>, Vector<T>, T>(rows, scales, length, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Dot<TSimd, TVector, T>(T** rows, T* coefficients, nint length, double* dots)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged, INumberBase<T>
    {
        T* row0 = rows[0], row1 = rows[1], row2 = rows[2], row3 = rows[3];
        dots[0] = dots[1] = dots[2] = dots[3] = 0;
        for (nint i = 0; i < length;)
        {
            TVector dot0 = default, dot1 = default, dot2 = default, dot3 = default;
            for (nint end = Math.Min(length, i + Segment); i < end; i += TSimd.Width)
            {
                TVector coefficient = TSimd.Load(coefficients + i);
                dot0 = TSimd.MultiplyAdd(TSimd.Load(row0 + i), coefficient, dot0);
                dot1 = TSimd.MultiplyAdd(TSimd.Load(row1 + i), coefficient, dot1);
                dot2 = TSimd.MultiplyAdd(TSimd.Load(row2 + i), coefficient, dot2);
                dot3 = TSimd.MultiplyAdd(TSimd.Load(row3 + i), coefficient, dot3);
            }

            dots[0] += double.CreateTruncating(TSimd.Sum(dot0));
            dots[1] += double.CreateTruncating(TSimd.Sum(dot1));
            dots[2] += double.CreateTruncating(TSimd.Sum(dot2));
            dots[3] += double.CreateTruncating(TSimd.Sum(dot3));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<TSimd, TVector, T>(T** rows, double* scales, nint length, T* sum)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged, INumberBase<T>
    {
        T* row0 = rows[0], row1 = rows[1], row2 = rows[2], row3 = rows[3];
        TVector scale0 = TSimd.Broadcast(T.CreateTruncating(scales[0])), scale1 = TSimd.Broadcast(T.CreateTruncating(scales[1]));
        TVector scale2 = TSimd.Broadcast(T.CreateTruncating(scales[2])), scale3 = TSimd.Broadcast(T.CreateTruncating(scales[3]));
        for (nint i = 0; i < length; i += TSimd.Width)
        {
            TVector total = TSimd.MultiplyAdd(TSimd.Load(row0 + i), scale0, TSimd.Load(sum + i));
            total = TSimd.MultiplyAdd(TSimd.Load(row1 + i), scale1, total);
            total = TSimd.MultiplyAdd(TSimd.Load(row2 + i), scale2, total);
            TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(row3 + i), scale3, total), sum + i);
        }
    }
}
