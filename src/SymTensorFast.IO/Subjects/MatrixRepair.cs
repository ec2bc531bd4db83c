using System.Runtime.CompilerServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Reduces a square matrix to its packed triangle, mending what is harmless and refusing what is not.</summary>
internal static class MatrixRepair
{
    // Mirror entries differ by rounding if the gap is within one of these shares. None is absolute, so units do not matter.
    private const double ShareOfPair = 2e-3;
    private const double ShareOfMean = 5e-3;
    private const double UnreportedShareOfMean = 1e-9;

    /// <summary>From 0 for a symmetric matrix or a lone triangle, to about 1 for unrelated triangles.</summary>
    public static double Asymmetry(ReadOnlySpan<double> matrix, int side)
    {
        Survey survey = Measure(matrix, side);
        return survey.Lower == 0 || survey.Upper == 0 ? 0 : survey.Gaps / (survey.Lower + survey.Upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Repairs Pack(ReadOnlySpan<double> matrix, int side, string[]? labels, bool symmetrize, Span<double> packed)
    {
        if (PackIfSymmetric(matrix, side, packed))
        {
            return Repairs.None;
        }

        Survey survey = Measure(matrix, side);
        int pairs = side * (side - 1) / 2;
        bool onlyUpper = survey.Lower == 0 && (survey.Upper > 0 || (survey.LowerMissing == pairs && survey.UpperMissing < pairs));
        bool onlyLower = survey.Upper == 0 && (survey.Lower > 0 || (survey.UpperMissing == pairs && survey.LowerMissing < pairs));
        double mean = (survey.Lower + survey.Upper) / Math.Max(1, (2.0 * pairs) - survey.LowerMissing - survey.UpperMissing);
        Repairs repairs = onlyUpper || onlyLower ? Repairs.Mirrored : Repairs.None;
        (double Gap, int Row, int Column) worst = default;
        int entry = 0;
        for (int row = 0; row < side; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double lower = matrix[(row * side) + column];
                double upper = matrix[(column * side) + row];
                if (double.IsInfinity(lower) || double.IsInfinity(upper))
                {
                    throw new ContentException(
                        $"The entry of {Pair(labels, column, row)} is infinite. "
                        + $"Give it a finite value, or NaN to mark it missing.",
                        InputProblem.NonFinite);
                }

                if (onlyUpper || onlyLower || lower.Equals(upper))
                {
                    packed[entry++] = onlyUpper ? upper : lower;
                    continue;
                }

                packed[entry++] = double.IsNaN(lower) ? upper : double.IsNaN(upper) ? lower : (lower / 2) + (upper / 2);
                double gap = double.IsNaN(lower - upper) ? double.PositiveInfinity : Math.Abs(lower - upper);
                if (gap <= ShareOfMean * mean || gap <= ShareOfPair * Math.Abs(lower))
                {
                    repairs |= gap > UnreportedShareOfMean * mean ? Repairs.Rounded : Repairs.None;
                }
                else if (gap > worst.Gap)
                {
                    worst = (gap, row, column);
                }
            }

            packed[entry++] = matrix[(row * side) + row];
        }

        if (worst.Gap == 0)
        {
            return repairs;
        }

        return symmetrize ? Repairs.Symmetrized : throw new ContentException(
            $"The {side} x {side} matrix is not symmetric: the entry of {Pair(labels, worst.Column, worst.Row)} is "
            + $"{Wording.Number(matrix[(worst.Column * side) + worst.Row])}, but its mirror is "
            + $"{Wording.Number(matrix[(worst.Row * side) + worst.Column])}. Use --symmetrize to average the two triangles.",
            InputProblem.Asymmetric);
    }

    private static string Pair(string[]? labels, int row, int column) => $"row {row + 1}, column {column + 1}"
        + (labels is null ? "" : $" ({Wording.Quote(labels[row])}, {Wording.Quote(labels[column])})");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool PackIfSymmetric(ReadOnlySpan<double> matrix, int side, Span<double> packed)
    {
        for (int row = 0; row < side; row++)
        {
            ReadOnlySpan<double> lower = matrix.Slice(row * side, row + 1);
            for (int column = 0; column < row; column++)
            {
                // Also false for two infinities, which the careful path refuses.
                if (lower[column] - matrix[(column * side) + row] != 0)
                {
                    return false;
                }
            }

            lower.CopyTo(packed[Triangle.Length(row)..]);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Survey Measure(ReadOnlySpan<double> matrix, int side)
    {
        double lowers = 0;
        double uppers = 0;
        double gaps = 0;
        int lowerMissing = 0;
        int upperMissing = 0;
        for (int row = 0; row < side; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double lower = matrix[(row * side) + column];
                double upper = matrix[(column * side) + row];
                lowers += double.IsFinite(lower) ? Math.Abs(lower) : 0;
                uppers += double.IsFinite(upper) ? Math.Abs(upper) : 0;
                gaps += double.IsFinite(lower - upper) ? Math.Abs(lower - upper) : 0;
                lowerMissing += double.IsNaN(lower) ? 1 : 0;
                upperMissing += double.IsNaN(upper) ? 1 : 0;
            }
        }

        return new Survey(lowers, uppers, gaps, lowerMissing, upperMissing);
    }

    /// <summary>The sums of magnitudes in each triangle and of the gaps between them, and how many entries each lacks.</summary>
    private readonly record struct Survey(double Lower, double Upper, double Gaps, int LowerMissing, int UpperMissing);
}
