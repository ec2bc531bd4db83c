using System.Numerics;

namespace SymTensorFast.Models;

/// <summary>Packs a matrix that is given for prediction, by the rules that hold for one in a file.</summary>
internal static class MirroredMatrix
{
    // Mirror entries differ by rounding if their gap is within one of these shares.
    private const double ShareOfPair = 2e-3;
    private const double ShareOfMean = 5e-3;

    /// <summary>Mirrors a lone triangle, and averages entries that differ by rounding.</summary>
    /// <exception cref="InputException">The matrix is truly asymmetric.</exception>
    public static void Pack<T>(ReadOnlySpan<T> matrix, int regions, Span<double> packed)
        where T : IFloatingPointIeee754<T>
    {
        if (Copy(matrix, regions, fromUpper: false, packed))
        {
            return;
        }

        Side lower = Side.Of(matrix, regions, rowStep: regions, columnStep: 1);
        Side upper = Side.Of(matrix, regions, rowStep: 1, columnStep: regions);
        if (lower.IsEmptyBeside(upper))
        {
            Copy(matrix, regions, fromUpper: true, packed);
        }
        else if (!upper.IsEmptyBeside(lower))
        {
            double mean = (lower.Magnitude + upper.Magnitude) / Math.Max(1, lower.Present + upper.Present);
            Average(matrix, regions, ShareOfMean * mean, packed);
        }
    }

    /// <summary>Packs one triangle, and tells whether the other is its exact mirror.</summary>
    private static bool Copy<T>(ReadOnlySpan<T> matrix, int regions, bool fromUpper, Span<double> packed)
        where T : IFloatingPointIeee754<T>
    {
        bool symmetric = true;
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                T lower = matrix[(row * regions) + column];
                T upper = matrix[(column * regions) + row];
                symmetric &= lower.Equals(upper);
                packed[entry++] = double.CreateTruncating(fromUpper ? upper : lower);
            }
        }

        return symmetric;
    }

    /// <summary><paramref name="packed"/> holds the lower triangle.</summary>
    private static void Average<T>(ReadOnlySpan<T> matrix, int regions, double slack, Span<double> packed)
        where T : IFloatingPointIeee754<T>
    {
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double lower = packed[entry];
                double upper = double.CreateTruncating(matrix[(column * regions) + row]);
                double gap = Math.Abs(lower - upper);
                bool close = double.IsFinite(gap) && gap <= Math.Max(slack, ShareOfPair * Math.Abs(lower));
                if (!close && !lower.Equals(upper))
                {
                    throw new InputException(
                        InputProblem.Asymmetric,
                        $"The matrix is not symmetric: entry ({row}, {column}) is {lower} but its mirror is "
                        + $"{upper} (counting from 0). Make the two equal, or give one triangle alone.");
                }

                packed[entry++] = (lower / 2) + (upper / 2);
            }
        }
    }

    /// <summary>One triangle without the diagonal: its sum of magnitudes, and its finite entries.</summary>
    private readonly record struct Side(double Magnitude, long Present)
    {
        public static Side Of<T>(ReadOnlySpan<T> matrix, int regions, int rowStep, int columnStep)
            where T : IFloatingPointIeee754<T>
        {
            double magnitude = 0;
            long present = 0;
            for (int row = 0; row < regions; row++)
            {
                for (int column = 0; column < row; column++)
                {
                    double value = double.CreateTruncating(matrix[(row * rowStep) + (column * columnStep)]);
                    if (double.IsFinite(value))
                    {
                        magnitude += Math.Abs(value);
                        present++;
                    }
                }
            }

            return new Side(magnitude, present);
        }

        public bool IsEmptyBeside(Side other) =>
            Magnitude == 0 && (other.Magnitude > 0 || (Present == 0 && other.Present > 0));
    }
}
