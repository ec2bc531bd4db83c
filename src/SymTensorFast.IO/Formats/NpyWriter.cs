using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Writes float64 .npy files, the last axis running fastest.</summary>
internal static class NpyWriter
{
    public static void Write(Stream stream, ReadOnlySpan<double> values, params ReadOnlySpan<int> shape)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, NumericArray.CountOf(shape));
        stream.Write(NpyHeader.ForDoubles(shape));
        stream.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>Subjects x regions x regions.</summary>
    public static void Write(Stream stream, SymmetricStack stack, CancellationToken cancellation = default)
    {
        stream.Write(NpyHeader.ForDoubles(stack.Subjects, stack.Regions, stack.Regions));
        double[] packed = new double[Triangle.Length(stack.Regions)], matrix = new double[stack.Regions * stack.Regions];
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            cancellation.ThrowIfCancellationRequested();
            stack.CopyPackedTo(subject, packed);
            Triangle.Unpack(packed, stack.Regions, matrix);
            stream.Write(MemoryMarshal.AsBytes(matrix.AsSpan()));
        }
    }
}
