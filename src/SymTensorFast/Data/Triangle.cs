using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SymTensorFast.Data;

/// <summary>The packed layout of a symmetric matrix: the lower triangle with its diagonal, row by row.</summary>
internal static class Triangle
{
    /// <summary>The most regions whose full matrix one span can hold.</summary>
    public const int MaxRegions = 46_340;

    /// <summary>Packed rows are padded with zeros to a multiple of this: one 512-bit vector of floats.</summary>
    public const int Padding = 16;

    public static int Length(int regions) => (int)((long)regions * (regions + 1) / 2);

    public static int PaddedLength(int regions) => Pad(Length(regions));

    public static int Pad(int length) => (length + Padding - 1) / Padding * Padding;

    public static int Index(int row, int column) => row >= column ? Length(row) + column : Length(column) + row;

    /// <summary>Writes the full row-major matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Unpack(ReadOnlySpan<double> packed, int regions, Span<double> destination)
    {
        // The slices are the checks of bounds. Every row is written in order, and only the reads of its later part stride.
        fixed (double* source = packed[..Length(regions)], start = destination[..(regions * regions)])
        {
            for (int row = 0; row < regions; row++)
            {
                packed.Slice(Length(row), row + 1).CopyTo(destination[(row * regions)..]);
                double* target = start + (row * regions);
                double* entry = source + Length(row) + row;
                for (nint column = row + 1; column < regions; column++)
                {
                    entry += column;
                    target[column] = *entry;
                }
            }
        }
    }

    /// <summary>
    /// Packs a full symmetric matrix as coefficients: an entry off the diagonal stands for two, so it is doubled.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PackDoubled(ReadOnlySpan<double> matrix, int regions, Span<double> packed)
    {
        for (int row = 0; row < regions; row++)
        {
            matrix.Slice(row * regions, row + 1).CopyTo(packed[Length(row)..]);
        }

        Scale(packed, regions, diagonal: 1, offDiagonal: 2);
    }

    /// <summary>Scales the diagonal and the rest by different factors, in place.</summary>
    public static void Scale(Span<double> packed, int regions, double diagonal, double offDiagonal)
    {
        TensorPrimitives.Multiply(packed, offDiagonal, packed);
        for (int row = 0; row < regions; row++)
        {
            packed[Length(row + 1) - 1] *= diagonal / offDiagonal;
        }
    }
}
