using System.Runtime.CompilerServices;
using SymTensorFast.Data;

namespace SymTensorFast.Sampling;

/// <summary>Standard normal values in bulk, by Marsaglia's polar method: one logarithm a pair, and no trigonometry.</summary>
internal static class NormalSampler
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(ref SeededRandom random, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i += 2)
        {
            double x, y, squaredRadius;
            do
            {
                x = (2 * random.NextDouble()) - 1;
                y = (2 * random.NextDouble()) - 1;
                squaredRadius = (x * x) + (y * y);
            }
            while (squaredRadius is >= 1 or 0);

            double stretch = Math.Sqrt(-2 * Math.Log(squaredRadius) / squaredRadius);
            destination[i] = x * stretch;
            if (i + 1 < destination.Length)
            {
                destination[i + 1] = y * stretch;
            }
        }
    }
}
