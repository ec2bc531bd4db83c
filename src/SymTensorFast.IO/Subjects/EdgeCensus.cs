using System.Numerics;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>Finds what a subject lacks.</summary>
internal static class EdgeCensus
{
    /// <summary><paramref name="missingRegions"/> are those without any edge, in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Repairs Take(ReadOnlySpan<double> packed, int regions, out int[] missingRegions)
    {
        missingRegions = [];
        bool anyEdge = regions == 1;
        int[]? gaps = HasNaN(packed) ? new int[regions] : null;
        long total = 0;
        for (int row = 0; row < regions && (gaps is not null || !anyEdge); row++)
        {
            ReadOnlySpan<double> edges = packed.Slice(Triangle.Length(row), row);
            for (int column = 0; column < row; column++)
            {
                anyEdge |= Math.Abs(edges[column]) > 0;
                if (gaps is not null && double.IsNaN(edges[column]))
                {
                    gaps[row]++;
                    gaps[column]++;
                    total++;
                }
            }
        }

        Repairs repairs = anyEdge ? Repairs.None : Repairs.AllZero;
        if (gaps is null || total == 0)
        {
            return repairs;
        }

        int count = 0;
        for (int region = 0; region < regions; region++)
        {
            if (gaps[region] == regions - 1)
            {
                gaps[count++] = region;
            }
        }

        if (count == regions)
        {
            return Repairs.AllMissing;
        }

        missingRegions = gaps[..count];
        long explained = ((long)count * (regions - count)) + ((long)count * (count - 1) / 2);
        return repairs | (count > 0 ? Repairs.MissingRegions : 0) | (total > explained ? Repairs.MissingEntries : 0);
    }

    /// <summary>Whether a region of a time series has some of its values but not all.</summary>
    public static bool HasGaps(ReadOnlySpan<double> series, int regions, out bool isEmpty)
    {
        isEmpty = false;
        if (!HasNaN(series))
        {
            return false;
        }

        for (int i = regions; i < series.Length; i++)
        {
            if (double.IsNaN(series[i]) != double.IsNaN(series[i - regions]))
            {
                return true;
            }
        }

        isEmpty = !series.ContainsAnyExcept(double.NaN);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasNaN(ReadOnlySpan<double> values)
    {
        Vector<double> found = Vector<double>.Zero;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            found |= Vector.IsNaN(new Vector<double>(values[i..]));
        }

        bool any = Vector.AsVectorInt64(found) != Vector<long>.Zero;
        for (; i < values.Length; i++)
        {
            any |= double.IsNaN(values[i]);
        }

        return any;
    }
}
