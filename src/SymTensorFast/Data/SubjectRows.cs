using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SymTensorFast.Data;

/// <summary>Reads the padded packed rows of a stack that is under a lease, filling in missing entries.</summary>
internal static unsafe class SubjectRows
{
    /// <summary>The row in double precision, NaN and all; <paramref name="scratch"/> is used if it is stored in single.</summary>
    public static ReadOnlySpan<double> Widened(TensorStack stack, int subject, Span<double> scratch)
    {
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
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, mean.Length);
        void* row = stack.Storage.Row(stack.RowOf(subject));
        bool isDouble = stack.Precision == Precision.Double;
        for (nuint i = 0, half = (nuint)Vector<double>.Count; i < (nuint)mean.Length; i += 2 * half)
        {
            (Vector<double> low, Vector<double> high) = (default, default);
            if (isDouble)
            {
                (low, high) = (Vector.Load((double*)row + i), Vector.Load((double*)row + i + half));
            }
            else
            {
                Vector.Widen(Vector.Load((float*)row + i), out low, out high);
            }

            Vector<float> centred = Vector.Narrow(
                (low - Vector.LoadUnsafe(in mean[0], i)) * scale, (high - Vector.LoadUnsafe(in mean[0], i + half)) * scale);
            Vector.ConditionalSelect(Vector.IsNaN(centred), Vector.Create(missing), centred).StoreUnsafe(ref destination[0], i);
        }
    }
}
