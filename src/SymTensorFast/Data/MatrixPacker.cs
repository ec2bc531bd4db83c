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
        double largest = 0;
        double worstGap = 0;
        (int Row, int Column) worst = default;
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double lower = double.CreateTruncating(matrix[(row * regions) + column]);
                double upper = double.CreateTruncating(matrix[(column * regions) + row]);
                destination[entry++] = lower == upper ? lower : (lower / 2) + (upper / 2);
                if (Math.Abs(lower) > largest)
                {
                    largest = Math.Abs(lower);
                }

                if (!lower.Equals(upper))
                {
                    double gap = double.IsFinite(lower - upper) ? Math.Abs(lower - upper) : double.PositiveInfinity;
                    if (gap > worstGap)
                    {
                        worstGap = gap;
                        worst = (row, column);
                    }
                }
            }
        }

        if (double.IsInfinity(worstGap) || worstGap > AsymmetryTolerance * largest)
        {
            T lower = matrix[(worst.Row * regions) + worst.Column];
            T upper = matrix[(worst.Column * regions) + worst.Row];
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

            string remedy = value switch
            {
                double.NaN => "Pass allowMissing to treat NaN as missing.",
                double.PositiveInfinity or double.NegativeInfinity =>
                    "Replace it with a finite value, or with NaN to mark it missing.",
                _ => "It is too large for single precision: use double.",
            };
            throw new InputException(
                InputProblem.NonFinite,
                $"The matrix{Of(subject)} has {value} at {Place(entry, layout)}, counting from 0. {remedy}");
        }

        return missing;
    }

    private static string Place(int entry, Layout? layout)
    {
        if (layout is { IsTriangle: false })
        {
            return layout.Describe(Array.IndexOf(layout.Places, entry));
        }

        int row = (int)((Math.Sqrt((8.0 * entry) + 1) - 1) / 2);
        return InvariantText.Of($"({row}, {entry - Triangle.Length(row)})");
    }
}
