using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SymTensorFast.IO;

/// <summary>Parses a line that holds nothing but ordinary numbers, which nearly every line does.</summary>
internal static class FastRow
{
    /// <summary>How many numbers were read; -1 if the line holds anything else, or more than fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Parse(ReadOnlySpan<byte> line, byte delimiter, byte decimalMark, Span<double> destination)
    {
        int at = 0;
        int count = 0;
        while (true)
        {
            while (at < line.Length && line[at] == ' ')
            {
                at++;
            }

            if (at == line.Length)
            {
                return delimiter == CellReader.Spaces ? count : -1;
            }

            int length = Ssse3.IsSupported && line.Length - at > 16
                ? ParseShort(line[at..], decimalMark, out double value)
                : Decline(out value);
            if (length == 0)
            {
                // Separate variables, so that those of the short path can stay in registers.
                if (!FastNumber.TryParse(line[at..], decimalMark, out double longValue, out int longLength))
                {
                    return -1;
                }

                value = longValue;
                length = longLength;
            }

            if (count == destination.Length)
            {
                return -1;
            }

            destination[count++] = value;
            at += length;
            if (at == line.Length)
            {
                return count;
            }

            if (line[at++] != delimiter)
            {
                return -1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Decline(out double value) => (int)(value = 0);

    /// <summary>
    /// A number with a decimal mark, no exponent and at most 15 characters, without a branch on its sign or its length,
    /// which no processor can predict. Returns its length, or 0 for any other text.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ParseShort(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        Vector128<byte> digits = Vector128.Create(text) - Vector128.Create((byte)'0');
        Vector128<byte> isDigit = Vector128.LessThanOrEqual(digits, Vector128.Create((byte)9));
        uint negative = text[0] == '-' ? 1u : 0u;
        uint others = ~isDigit.ExtractMostSignificantBits() & ~negative;
        int mark = BitOperations.TrailingZeroCount(others);
        int end = BitOperations.TrailingZeroCount(others & (others - 1));
        if (end > 15 || end == mark + 1 || text[mark] != decimalMark || (text[end] | 0x20) == 'e')
        {
            return Decline(out value);
        }

        // Right-aligns the digits and closes the gap of the mark. A negative index gives 0.
        Vector128<sbyte> source = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(end - 16));
        source += Vector128.LessThanOrEqual(source, Vector128.Create((sbyte)mark));
        Vector128<byte> aligned = Ssse3.Shuffle(digits & isDigit, source.AsByte());
        Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(aligned, Vector128.Create((short)(10 | (1 << 8))).AsSByte());
        Vector128<int> fours = Sse2.MultiplyAddAdjacent(pairs, Vector128.Create(100 | (1 << 16)).AsInt16());
        Vector128<int> eights = Sse2.MultiplyAddAdjacent(
            Sse2.PackSignedSaturate(fours, fours), Vector128.Create(10_000 | (1 << 16)).AsInt16());
        double magnitude = ((eights[0] * 100_000_000L) + eights[1]) / FastNumber.PowersOfTen[end - mark - 1];
        value = BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(magnitude) | ((ulong)negative << 63));
        return end;
    }
}
