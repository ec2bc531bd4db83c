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
    public static int Index(int row, int column, int capacity) =>
        ((((column / Strip) * capacity) + row) * Strip) + (column % Strip);

    /// <summary>
    /// Adds one strip of AᵀA's columns to the upper triangle of a row-major square of side <see cref="PaddedColumns"/>. Some
    /// entries just below the diagonal and in the padding are written too. The padding of A must be finite.
    /// </summary>
    public static void AddStrip<T>(T* strips, int rows, int capacity, int columns, int strip, T* destination)
        where T : unmanaged
    {
        if (Simd.IsWide)
        {
            AddStrip<WideSimd<T>, Vector512<T>, T>(strips, rows, capacity, columns, strip, destination);
        }
        else
        {
            AddStrip<PortableSimd<T>, Vector<T>, T>(strips, rows, capacity, columns, strip, destination);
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
    private static void AddStrip<TSimd, TVector, T>(T* strips, int rows, int capacity, int columns, int strip, T* destination)
        where TSimd : struct, ISimd<TVector, T>
        where TVector : struct
        where T : unmanaged
    {
        nint stride = PaddedColumns(columns);
        for (int column = strip * Strip; column < Math.Min(columns, (strip + 1) * Strip); column += 3 * TSimd.Width)
        {
            T* right = strips + Index(0, column, capacity);
            for (int row = 0, end = Math.Min(columns, column + (3 * TSimd.Width)); row < end; row += 4)
            {
                AddTile<TSimd, TVector, T>(
                    strips + Index(0, row, capacity), right, rows, destination + (row * stride) + column, stride);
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
        TVector a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        TVector c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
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

        AddTo(a0, a1, a2, tile);
        AddTo(b0, b1, b2, tile + stride);
        AddTo(c0, c1, c2, tile + (2 * stride));
        AddTo(d0, d1, d2, tile + (3 * stride));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void AddTo(TVector first, TVector second, TVector third, T* row)
        {
            TSimd.Store(TSimd.Add(first, TSimd.Load(row)), row);
            TSimd.Store(TSimd.Add(second, TSimd.Load(row + TSimd.Width)), row + TSimd.Width);
            TSimd.Store(TSimd.Add(third, TSimd.Load(row + (2 * TSimd.Width))), row + (2 * TSimd.Width));
        }
    }
}
