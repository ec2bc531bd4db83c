using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SymTensorFast.Kernels;

/// <summary>
/// AᵀA, for A stored in strips: <see cref="Strip"/> columns of every row, then the next columns of every row.
/// A strip is contiguous, so it stays in the first-level cache while the other columns stream past it.
/// </summary>
internal static unsafe class CrossProduct
{
    /// <summary>Three 512-bit vectors of floats.</summary>
    public const int Strip = 48;

    public static int PaddedColumns(int columns) => (columns + Strip - 1) / Strip * Strip;

    /// <summary>Where an entry of A lies, when each strip has room for <paramref name="capacity"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int row, int column, int capacity) => ((((column / Strip) * capacity) + row) * Strip) + (column % Strip);

    /// <summary>
    /// Adds AᵀA to the upper triangle of a row-major square of side <see cref="PaddedColumns"/>. Some entries just
    /// below the diagonal and in the padding are written too. The padding of A must be finite.
    /// </summary>
    public static void AddUpper<T>(T* strips, int rows, int capacity, int columns, T* destination)
        where T : unmanaged
    {
        if (Simd.IsWide)
        {
            AddUpper<WideSimd<T>, Vector512<T>, T>(strips, rows, capacity, columns, destination);
        }
        else
        {
            AddUpper<PortableSimd<T>, Vector<T>, T>(strips, rows, capacity, columns, destination);
        }
    }

    /// <summary>Copies the upper triangle of a row-major square onto the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MirrorUpper<T>(T* matrix, int size, nint stride)
        where T : unmanaged
    {
        const int Band = 16;
        for (int top = 0; top < size; top += Band)
        {
            for (int column = top + 1; column < size; column++)
            {
                T* source = matrix + (top * stride) + column, target = matrix + (column * stride);
                for (int row = top, end = Math.Min(top + Band, column); row < end; row++, source += stride)
                {
                    target[row] = *source;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUpper<TSimd, TVector, T>(T* strips, int rows, int capacity, int columns, T* destination)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged
    {
        nint stride = PaddedColumns(columns);
        for (int column = 0; column < columns; column += 3 * TSimd.Width)
        {
            T* right = strips + Index(0, column, capacity);
            for (int row = 0, end = Math.Min(columns, column + (3 * TSimd.Width)); row < end; row += 4)
            {
                AddTile<TSimd, TVector, T>(strips + Index(0, row, capacity), right, rows, destination + (row * stride) + column, stride);
            }
        }
    }

    /// <summary>Four rows by three vectors: twelve sums and four operands fill the sixteen registers of AVX2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile<TSimd, TVector, T>(T* left, T* right, int count, T* tile, nint stride)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged
    {
        int one = TSimd.Width, two = 2 * TSimd.Width;
        T* tileB = tile + stride, tileC = tileB + stride, tileD = tileC + stride;
        TVector a0 = TSimd.Load(tile), a1 = TSimd.Load(tile + one), a2 = TSimd.Load(tile + two);
        TVector b0 = TSimd.Load(tileB), b1 = TSimd.Load(tileB + one), b2 = TSimd.Load(tileB + two);
        TVector c0 = TSimd.Load(tileC), c1 = TSimd.Load(tileC + one), c2 = TSimd.Load(tileC + two);
        TVector d0 = TSimd.Load(tileD), d1 = TSimd.Load(tileD + one), d2 = TSimd.Load(tileD + two);
        for (T* end = right + (count * Strip); right < end; left += Strip, right += Strip)
        {
            TVector x0 = TSimd.Load(right), x1 = TSimd.Load(right + one), x2 = TSimd.Load(right + two);
            TVector scale = TSimd.Broadcast(left[0]);
            a0 = TSimd.MultiplyAdd(scale, x0, a0);
            a1 = TSimd.MultiplyAdd(scale, x1, a1);
            a2 = TSimd.MultiplyAdd(scale, x2, a2);
            scale = TSimd.Broadcast(left[1]);
            b0 = TSimd.MultiplyAdd(scale, x0, b0);
            b1 = TSimd.MultiplyAdd(scale, x1, b1);
            b2 = TSimd.MultiplyAdd(scale, x2, b2);
            scale = TSimd.Broadcast(left[2]);
            c0 = TSimd.MultiplyAdd(scale, x0, c0);
            c1 = TSimd.MultiplyAdd(scale, x1, c1);
            c2 = TSimd.MultiplyAdd(scale, x2, c2);
            scale = TSimd.Broadcast(left[3]);
            d0 = TSimd.MultiplyAdd(scale, x0, d0);
            d1 = TSimd.MultiplyAdd(scale, x1, d1);
            d2 = TSimd.MultiplyAdd(scale, x2, d2);
        }

        Store(a0, a1, a2, tile);
        Store(b0, b1, b2, tileB);
        Store(c0, c1, c2, tileC);
        Store(d0, d1, d2, tileD);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector first, TVector second, TVector third, T* row)
        {
            TSimd.Store(first, row);
            TSimd.Store(second, row + TSimd.Width);
            TSimd.Store(third, row + (2 * TSimd.Width));
        }
    }
}
