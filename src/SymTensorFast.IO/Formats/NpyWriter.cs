using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Writes .npy files, the last axis running fastest.</summary>
internal static class NpyWriter
{
    public static void Write(Stream stream, ReadOnlySpan<double> values, params ReadOnlySpan<int> shape)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, NumericArray.CountOf(shape));
        stream.Write(NpyHeader.ForDoubles(shape));
        stream.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>Subjects x regions x regions.</summary>
    public static void Write(Stream stream, SymmetricStack stack, CancellationToken cancellation = default) =>
        Write<double>(stream, stack, cancellation);

    /// <summary>Subjects x regions x regions, as float32.</summary>
    public static void WriteSingle(Stream stream, SymmetricStack stack, CancellationToken cancellation = default) =>
        Write<float>(stream, stack, cancellation);

    private static void Write<T>(Stream stream, SymmetricStack stack, CancellationToken cancellation)
        where T : unmanaged, IFloatingPoint<T>
    {
        stream.Write(NpyHeader.ForFloats(Unsafe.SizeOf<T>(), [stack.Subjects, stack.Regions, stack.Regions]));
        double[] packed = new double[Triangle.Length(stack.Regions)];
        double[] matrix = new double[stack.Regions * stack.Regions];
        var stored = new T[matrix.Length];
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            cancellation.ThrowIfCancellationRequested();
            stack.CopyPackedTo(subject, packed);
            Triangle.Unpack(packed, stack.Regions, matrix);
            TensorPrimitives.ConvertTruncating<double, T>(matrix, stored);
            stream.Write(MemoryMarshal.AsBytes(stored.AsSpan()));
        }
    }
}
