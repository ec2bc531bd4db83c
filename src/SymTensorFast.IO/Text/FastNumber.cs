using System.Numerics;
using System.Runtime.CompilerServices;

namespace SymTensorFast.IO;

/// <summary>Parses ordinary decimal numbers, exactly rounded. It declines the rest, which the framework's parser takes.</summary>
internal static class FastNumber
{
    private const int MostDigits = 19;
    private const int MostPowersOfFive = 27;

    /// <summary>The powers of ten that a double holds exactly.</summary>
    public static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
        1e21, 1e22,
    ];

    /// <summary>Reads the number that <paramref name="text"/> starts with, and tells how many bytes it took.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<byte> text, byte decimalMark, out double value, out int length)
    {
        bool negative = text is [(byte)'-', ..];
        int start = negative || text is [(byte)'+', ..] ? 1 : 0;
        int at = start;
        int exponent = 0;
        ulong digits = 0;
        ReadDigits(text, ref at, ref digits);
        int count = at - start;
        if (at < text.Length && text[at] == decimalMark)
        {
            int fraction = ++at;
            ReadDigits(text, ref at, ref digits);
            exponent = fraction - at;
            count -= exponent;
        }

        value = 0;
        length = at;
        if (count == 0 || (count > MostDigits && SignificantDigits(text[start..at], decimalMark) > MostDigits))
        {
            return false;
        }

        if (at < text.Length && (text[at] | 0x20) == 'e')
        {
            at++;
            bool down = at < text.Length && text[at] == '-';
            bool hasSign = down || (at < text.Length && text[at] == '+');
            at += hasSign ? 1 : 0;
            int first = at;
            ulong power = 0;
            ReadDigits(text, ref at, ref power);
            if (at - first is < 1 or > 4)
            {
                return false;
            }

            exponent += down ? -(int)power : (int)power;
            length = at;
        }

        // Both operands are exact, so the one operation rounds correctly (Clinger, 1990).
        if (digits <= 1UL << 53 && Math.Abs(exponent) < PowersOfTen.Length)
        {
            value = exponent < 0 ? (long)digits / PowersOfTen[-exponent] : (long)digits * PowersOfTen[exponent];
        }
        else if (exponent is <= 0 and >= -MostPowersOfFive && digits != 0)
        {
            value = DivideByPowerOfTen(digits, -exponent);
        }
        else
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadDigits(ReadOnlySpan<byte> text, ref int at, ref ulong digits)
    {
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            digits = (digits * 10) + (uint)(text[at] - '0');
        }
    }

    private static int SignificantDigits(ReadOnlySpan<byte> number, byte decimalMark)
    {
        int first = number.IndexOfAnyExcept((byte)'0', decimalMark);
        return first < 0 ? 0 : number.Length - first - number[first..].Count(decimalMark);
    }

    /// <summary>
    /// For the 17 to 19 digits that NumPy, pandas and R write: an integer quotient with spare bits, rounded once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double DivideByPowerOfTen(ulong digits, int power)
    {
        ulong fives = (ulong)(PowersOfTen[power / 2]) >> (power / 2);
        fives *= fives * (power % 2 == 0 ? 1UL : 5UL);
        int shift = BitOperations.LeadingZeroCount(digits) + 62 - BitOperations.LeadingZeroCount(fives);
        (UInt128 quotient, UInt128 remainder) = shift >= 0
            ? UInt128.DivRem((UInt128)digits << shift, fives)
            : UInt128.DivRem(digits, (UInt128)fives << -shift);

        // The quotient has 62 or 63 bits. Its last one records a remainder, so that a near tie is not taken for a tie.
        return Math.ScaleB((long)quotient | (remainder == 0 ? 0L : 1L), -shift - power);
    }
}
