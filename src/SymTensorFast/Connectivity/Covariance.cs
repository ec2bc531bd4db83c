using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>The sample or the Ledoit-Wolf covariance of cleaned series, as a packed triangle.</summary>
internal static class Covariance
{
    public static void Compute(in CleanSeries series, bool shrink, Span<double> packed)
    {
        using var present = new PresentSeries(series, commonScale: true);
        int regions = present.Regions;
        using var products = new AlignedScratch(regions * regions);
        if (shrink)
        {
            LedoitWolf.Covariance(present.Values, series.TimePoints, regions, products.Span);
        }
        else
        {
            TiledProduct.LowerGram(present.Values, series.TimePoints, regions, products.Span);
        }

        double divisor = shrink ? 1 : series.TimePoints - 1;
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double covariance = products.Span[(row * regions) + column] / divisor / present.Scale / present.Scale;
                packed[entry++] = double.IsFinite(covariance)
                    ? covariance
                    : throw new InputException(
                        InputProblem.NonFinite, $"The time series is so large that its covariance overflows. Rescale it.");
            }
        }

        present.Expand(packed, missingDiagonal: double.NaN);
    }
}
