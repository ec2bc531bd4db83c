using System.Diagnostics;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Sorts a subject's diagonal into a kind, so that batches that were saved with different ones show.</summary>
internal static class DiagonalKind
{
    /// <summary>numpy.corrcoef leaves a few units of rounding on its diagonal.</summary>
    private const double Rounding = 1e-6;

    /// <summary>One of the Diagonal flags. Missing entries do not count.</summary>
    public static Repairs Of(ReadOnlySpan<double> packed, int regions)
    {
        Debug.Assert(packed.Length == Triangle.Length(regions));
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        int zeros = 0;
        for (int region = 0; region < regions; region++)
        {
            double value = packed[Triangle.Index(region, region)];
            least = value < least ? value : least;
            most = value > most ? value : most;
            zeros += value == 0 ? 1 : 0;
        }

        if (!double.IsFinite(most - least))
        {
            return Repairs.None;
        }

        if (most - least > Rounding * Math.Abs(most))
        {
            return 10 * zeros <= regions ? Repairs.DiagonalFilled : Repairs.DiagonalPatchy;
        }

        return most switch
        {
            0 => Repairs.DiagonalZero,
            > 1 - Rounding and < 1 + Rounding => Repairs.DiagonalOne,
            _ => Repairs.DiagonalConstant,
        };
    }

    /// <summary>Whether it is what Fisher's z makes of a diagonal of 1: infinite, or cut off at some large number.</summary>
    public static bool ShowsFisherZ(ReadOnlySpan<double> packed, int regions)
    {
        int large = 0;
        for (int region = 0; region < regions; region++)
        {
            large += packed[Triangle.Index(region, region)] > 2 ? 1 : 0;
        }

        return 2 * large > regions;
    }
}
