using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Kernels;

internal static class OrderStatistic
{
    /// <summary>
    /// The value that has a given rank from the top, counting from 1. The values, of which none is NaN, are lost.
    /// </summary>
    /// <remarks>
    /// Quickselect that writes each value to both sides, since a sort spends its time on branches that it cannot foresee.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Largest(Span<double> values, int rank, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> larger = arena.TakeDirty<double>(values.Length);
        while (true)
        {
            double pivot = values[values.Length / 2];
            int above = 0;
            int below = 0;
            foreach (double value in values)
            {
                larger[above] = value;
                values[below] = value;
                above += value > pivot ? 1 : 0;
                below += value < pivot ? 1 : 0;
            }

            if (rank <= above)
            {
                larger[..above].CopyTo(values);
                values = values[..above];
            }
            else if (rank > values.Length - below)
            {
                rank -= values.Length - below;
                values = values[..below];
            }
            else
            {
                return pivot;
            }
        }
    }
}
