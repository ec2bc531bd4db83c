using System.Buffers;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Measures;

namespace SymTensorFast.Transforms;

/// <summary>
/// The correlations or covariances that a packed matrix stands for: in full, with their true
/// diagonal, without Fisher's z, and over the regions that the subject has.
/// </summary>
internal readonly ref struct RestoredMatrix
{
    /// <summary>A correlation that was computed in single precision may pass 1 by this much.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Above the z of any correlation below 1 that a double can hold.</summary>
    private const double LargestZ = 19;

    private readonly AlignedScratch _full;
    private readonly bool[] _missing;
    private readonly int _regions;

    /// <param name="packed">A triangle without padding.</param>
    /// <param name="regions">Its side.</param>
    /// <param name="fisherZ">Whether to take it for Fisher z values if it has no diagonal.</param>
    public RestoredMatrix(ReadOnlySpan<double> packed, int regions, bool fisherZ)
    {
        _regions = regions;
        _full = new AlignedScratch(regions * regions);
        _missing = ArrayPool<bool>.Shared.Rent(regions);
        Span<double> full = _full.Span;
        bool noDiagonal = HasNoDiagonal(packed, regions);
        if (noDiagonal && (fisherZ || ShowsFisherZ(packed, regions)))
        {
            UnpackCorrelations(packed, regions, full);
        }
        else
        {
            Triangle.Unpack(packed, regions, full);
        }

        if (noDiagonal || DiagonalIsWithin(1 - Rounding, 1 + Rounding, packed, regions))
        {
            for (int region = 0; region < regions; region++)
            {
                full[region * (regions + 1)] = 1;
            }
        }

        Size = regions - MissingRegions.Find(full, _missing.AsSpan(0, regions));
        if (Size < regions)
        {
            DropMissingRegions();
        }
    }

    /// <summary>The regions that the subject has.</summary>
    public int Size { get; }

    /// <summary>Row-major, <see cref="Size"/> by <see cref="Size"/>.</summary>
    public Span<double> Values => _full.Span[..(Size * Size)];

    /// <summary>Whether the matrix has no diagonal and cannot hold correlations, but may hold their z.</summary>
    public static bool ShowsFisherZ(ReadOnlySpan<double> packed, int regions)
    {
        if (!HasNoDiagonal(packed, regions))
        {
            return false;
        }

        bool zOfOne = packed[0] > 0;
        double largest = 0;
        for (int row = 1; row < regions; row++)
        {
            ReadOnlySpan<double> edges = packed.Slice(Triangle.Length(row), row);
            largest = double.MaxNumber(largest, Math.Abs(TensorPrimitives.MaxMagnitudeNumber(edges)));
            zOfOne |= packed[Triangle.Index(row, row)] > 0;
        }

        return largest < LargestZ && (zOfOne || largest > 1 + Rounding);
    }

    /// <summary>Packs the lower triangle of <see cref="Values"/>, with NaN for the missing regions.</summary>
    public void CopyTo(Span<double> packed)
    {
        MatrixFunction.Pack(Values, Size, packed);
        MissingRegions.Expand(packed, _missing.AsSpan(0, _regions), diagonal: double.NaN);
    }

    public void Dispose()
    {
        _full.Dispose();
        ArrayPool<bool>.Shared.Return(_missing);
    }

    /// <summary>The z of a diagonal of 1 is infinite, but for the entries that rounding left just below 1.</summary>
    private static bool HasNoDiagonal(ReadOnlySpan<double> packed, int regions)
    {
        bool anyNonFinite = false;
        for (int region = 0; region < regions; region++)
        {
            anyNonFinite |= !double.IsFinite(packed[Triangle.Index(region, region)]);
        }

        return DiagonalIsWithin(0, 0, packed, regions)
            || (anyNonFinite && DiagonalIsWithin(17.5, LargestZ, packed, regions)) // In double precision.
            || (anyNonFinite && DiagonalIsWithin(7.5, 8.7, packed, regions)); // In single.
    }

    /// <summary>Entries that are not finite do not count.</summary>
    private static bool DiagonalIsWithin(double least, double most, ReadOnlySpan<double> packed, int regions)
    {
        for (int region = 0; region < regions; region++)
        {
            double entry = packed[Triangle.Index(region, region)];
            if (double.IsFinite(entry) && (entry < least || entry > most))
            {
                return false;
            }
        }

        return true;
    }

    private static void UnpackCorrelations(ReadOnlySpan<double> z, int regions, Span<double> full)
    {
        // Aligned, so that the same entries fall to the vector loop and to its tail every time.
        using var correlations = AlignedScratch.CopyOf(z);
        TensorPrimitives.Tanh(correlations.Span, correlations.Span);
        Triangle.Unpack(correlations.Span, regions, full);
    }

    private void DropMissingRegions()
    {
        Span<double> full = _full.Span;
        int next = 0;
        for (int row = 0; row < _regions; row++)
        {
            for (int column = 0; column < _regions; column++)
            {
                if (!_missing[row] && !_missing[column])
                {
                    full[next++] = full[(row * _regions) + column];
                }
            }
        }
    }
}
