using System.Numerics;

namespace SymTensorFast.Data;

/// <summary>Checks one full matrix and reduces it to its packed triangle.</summary>
internal static class MatrixPacker
{
    /// <summary>Mirror entries may differ by this share of the largest entry: rounding, even in single precision.</summary>
    public const double AsymmetryTolerance = 1e-5;

    /// <summary>Averages mirror entries. <paramref name="subject"/> is only for messages.</summary>
    public static void Pack<T>(ReadOnlySpan<T> matrix, int regions, int? subject, Span<double> destination)
        where T : IFloatingPointIeee754<T>
    {
        double largest = 0, worstGap = 0;
        (int Row, int Column) worst = default;
        for (int row = 0, entry = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++, entry++)
            {
                double lower = double.CreateTruncating(matrix[(row * regions) + column]);
                double upper = double.CreateTruncating(matrix[(column * regions) + row]);
                destination[entry] = lower == upper ? lower : (lower / 2) + (upper / 2);
                if (Math.Abs(lower) > largest)
                {
                    largest = Math.Abs(lower);
                }

                if (!lower.Equals(upper))
                {
                    double gap = double.IsFinite(lower - upper) ? Math.Abs(lower - upper) : double.PositiveInfinity;
                    if (gap > worstGap)
                    {
                        (worstGap, worst) = (gap, (row, column));
                    }
                }
            }
        }

        if (double.IsInfinity(worstGap) || worstGap > AsymmetryTolerance * largest)
        {
            T lower = matrix[(worst.Row * regions) + worst.Column], upper = matrix[(worst.Column * regions) + worst.Row];
            throw new InputException(
                double.IsInfinity(worstGap) ? InputProblem.NonFinite : InputProblem.Asymmetric,
                $"The matrix{Of(subject)} is not symmetric: entry ({worst.Row}, {worst.Column}) is {lower} but its mirror is "
                + $"{upper} (counting from 0). Make the two equal.");
        }
    }

    /// <summary>Nothing where the caller names the subject itself.</summary>
    public static string Of(int? subject) => subject is null ? "" : InvariantText.Of($" of subject {subject}");

    /// <summary>Refuses entries that cannot be stored, and tells whether any is missing.</summary>
    public static bool Check(
        ReadOnlySpan<double> packed, int? subject, Precision precision, bool allowMissing, Layout? layout = null)
    {
        double limit = precision == Precision.Single ? float.MaxValue : double.MaxValue;
        bool missing = false;
        for (int entry = 0; entry < packed.Length; entry++)
        {
            double value = packed[entry];
            if (Math.Abs(value) <= limit)
            {
                continue;
            }

            if (double.IsNaN(value) && allowMissing)
            {
                missing = true;
                continue;
            }

            int row = (int)((Math.Sqrt((8.0 * entry) + 1) - 1) / 2);
            string place = layout is null or { IsTriangle: true }
                ? InvariantText.Of($"({row}, {entry - Triangle.Length(row)})")
                : layout.Describe(Array.IndexOf(layout.Places, entry));
            string remedy = double.IsNaN(value) ? "Pass allowMissing to treat NaN as missing."
                : double.IsFinite(value) ? "It is too large for single precision: use double."
                : "Replace it with a finite value, or with NaN to mark it missing.";
            throw new InputException(
                InputProblem.NonFinite,
                $"The matrix{Of(subject)} has {value} at {place}, counting from 0. {remedy}");
        }

        return missing;
    }
}
