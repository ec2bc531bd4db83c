using System.Buffers;
using System.Runtime.CompilerServices;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Measures;

/// <summary>Correlations of cleaned series, as a packed triangle.</summary>
internal static class PearsonCorrelation
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(in CleanSeries series, Span<double> packed)
    {
        int regions = series.Regions;
        double[] products = ArrayPool<double>.Shared.Rent(regions * regions);
        double[] inverseNorms = ArrayPool<double>.Shared.Rent(regions);

        // Not the backend's product: this one forms only half, and gives the same bits whichever library is installed.
        TiledProduct.LowerGram(series.Values, series.TimePoints, regions, products);
        int entry = 0;
        for (int row = 0; row < regions; row++)
        {
            inverseNorms[row] = series.IsMissing[row] ? double.NaN : 1 / Math.Sqrt(products[(row * regions) + row]);
            for (int column = 0; column < row; column++)
            {
                double correlation = products[(row * regions) + column] * inverseNorms[row] * inverseNorms[column];
                packed[entry++] = Math.Clamp(correlation, -1, 1);
            }

            packed[entry++] = 1;
        }

        ArrayPool<double>.Shared.Return(inverseNorms);
        ArrayPool<double>.Shared.Return(products);
    }
}
