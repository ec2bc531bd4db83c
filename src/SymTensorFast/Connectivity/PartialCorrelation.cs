using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>Partial correlations of cleaned series, as a packed triangle.</summary>
internal static class PartialCorrelation
{
    public static void Compute(in CleanSeries series, Span<double> packed)
    {
        using var present = new PresentSeries(series, commonScale: true);
        int regions = present.Regions;
        using var scratch = new AlignedScratch(regions * regions);
        Span<double> precision = scratch.Span;
        LedoitWolf.Precision(present.Values, series.TimePoints, regions, parts: 1, precision);
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double norm = Math.Sqrt(precision[row * (regions + 1)] * precision[column * (regions + 1)]);
                packed[entry++] = Math.Clamp(-precision[(row * regions) + column] / norm, -1, 1);
            }

            packed[entry++] = 1;
        }

        present.Expand(packed, missingDiagonal: 1);
    }
}
