using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Kernels;

namespace SymTensorFast.Data;

/// <summary>Reads the padded packed rows of a stack that is under a lease, filling in missing entries.</summary>
internal static unsafe class SubjectRows
{
    /// <summary>The row in double precision, NaN and all; <paramref name="scratch"/> is used if it is stored in single.</summary>
    public static ReadOnlySpan<double> Widened(TensorStack stack, int subject, Span<double> scratch)
    {
        Debug.Assert(scratch.Length <= stack.Layout.PaddedLength, "More is asked for than a row holds.");
        void* row = stack.Storage.Row(stack.RowOf(subject));
        if (stack.Precision == Precision.Double)
        {
            return new ReadOnlySpan<double>(row, scratch.Length);
        }

        TensorPrimitives.ConvertTruncating(new ReadOnlySpan<float>(row, scratch.Length), scratch);
        return scratch;
    }

    /// <summary>destination = (row - mean) × scale, and 0 where the row is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Centre(TensorStack stack, int subject, ReadOnlySpan<double> mean, double scale, Span<double> destination)
    {
        Debug.Assert(mean.Length == stack.Layout.PaddedLength, "Whole vectors are read, so the mean must be padded.");
        ReadOnlySpan<double> row = Widened(stack, subject, destination[..mean.Length]);
        for (nuint i = 0; i < (nuint)row.Length; i += (nuint)Vector<double>.Count)
        {
            Vector<double> centred = (Vector.LoadUnsafe(in row[0], i) - Vector.LoadUnsafe(in mean[0], i)) * scale;
            Vector.AndNot(centred, Vector.IsNaN(centred)).StoreUnsafe(ref destination[0], i);
        }
    }

    /// <summary>In single precision. The subtraction is in double, so a large mean costs no digits.</summary>
    /// <param name="stack">The subjects.</param>
    /// <param name="subject">Which one.</param>
    /// <param name="mean">Padded.</param>
    /// <param name="scale">Multiplies each difference.</param>
    /// <param name="destination">Padded.</param>
    /// <param name="missing">What a missing entry becomes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Centre(
        TensorStack stack, int subject, ReadOnlySpan<double> mean, double scale, Span<float> destination, float missing = 0)
    {
        Debug.Assert(mean.Length == stack.Layout.PaddedLength, "Whole vectors are read, so the mean must be padded.");
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, mean.Length);
        void* row = stack.Storage.Row(stack.RowOf(subject));
        bool isDouble = stack.Precision == Precision.Double;
        fixed (double* centre = mean)
        {
            for (nint i = 0; i < mean.Length; i += Vector<float>.Count)
            {
                (Vector<double> low, Vector<double> high) = Differences(row, isDouble, centre, i);
                Vector<float> centred = Vector.Narrow(low * scale, high * scale);
                Vector<float> filled = Vector.ConditionalSelect(Vector.IsNaN(centred), Vector.Create(missing), centred);
                filled.StoreUnsafe(ref destination[0], (nuint)i);
            }
        }
    }

    /// <summary>Two vectors of a stored row, less those of another, NaN and all. It asks memory for what follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Low, Vector<double> High) Differences(void* row, bool isDouble, double* centre, nint first)
    {
        const int BytesAhead = 2048;
        Vector<double> low, high;
        if (isDouble)
        {
            Simd.Prefetch((byte*)((double*)row + first) + BytesAhead);
            low = Vector.Load((double*)row + first);
            high = Vector.Load((double*)row + first + Vector<double>.Count);
        }
        else
        {
            Simd.Prefetch((byte*)((float*)row + first) + BytesAhead);
            Vector<float> narrow = Vector.Load((float*)row + first);
            low = Vector.WidenLower(narrow);
            high = Vector.WidenUpper(narrow);
        }

        return (low - Vector.Load(centre + first), high - Vector.Load(centre + first + Vector<double>.Count));
    }
}
