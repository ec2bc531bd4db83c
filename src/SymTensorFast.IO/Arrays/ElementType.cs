using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>How a file stores a number. <paramref name="Kind"/> is NumPy's letter: f, i or u.</summary>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian)
{
    public static ElementType NativeDouble => new('f', sizeof(double), !BitConverter.IsLittleEndian);

    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != 'f');

    /// <summary>May reorder the bytes of <paramref name="raw"/>.</summary>
    public void Convert(Span<byte> raw, Span<double> destination)
    {
        if (BigEndian == BitConverter.IsLittleEndian)
        {
            Swap(raw);
        }

        switch (Kind, Size)
        {
            case ('f', 8): Widen<double>(raw, destination); break;
            case ('f', 4): Widen<float>(raw, destination); break;
            case ('f', 2): Widen<Half>(raw, destination); break;
            case ('i', 8): Widen<long>(raw, destination); break;
            case ('i', 4): Widen<int>(raw, destination); break;
            case ('i', 2): Widen<short>(raw, destination); break;
            case ('i', 1): Widen<sbyte>(raw, destination); break;
            case ('u', 8): Widen<ulong>(raw, destination); break;
            case ('u', 4): Widen<uint>(raw, destination); break;
            case ('u', 2): Widen<ushort>(raw, destination); break;
            case ('u', 1): Widen<byte>(raw, destination); break;
            default: throw new InvalidOperationException($"{this} is not supported.");
        }
    }

    private static void Widen<T>(ReadOnlySpan<byte> raw, Span<double> destination)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> values = MemoryMarshal.Cast<byte, T>(raw);
        for (int i = 0; i < values.Length; i++)
        {
            destination[i] = double.CreateTruncating(values[i]);
        }
    }

    private void Swap(Span<byte> raw)
    {
        switch (Size)
        {
            case 2:
                Span<short> shorts = MemoryMarshal.Cast<byte, short>(raw);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                Span<int> ints = MemoryMarshal.Cast<byte, int>(raw);
                BinaryPrimitives.ReverseEndianness(ints, ints);
                break;
            case 8:
                Span<long> longs = MemoryMarshal.Cast<byte, long>(raw);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }
}
