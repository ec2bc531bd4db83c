using SymTensorFast.Data;

namespace SymTensorFast.Tests;

internal static class TestSeries
{
    public static double[] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows * columns).Select(index => entry(index / columns, index % columns))];

    /// <summary>A formula that NumPy can repeat, with regions that share a signal at different lags.</summary>
    public static double Chirp(int time, int region) =>
        Math.Sin((time * time * (region + 1) / 7.0) + region)
        + ((region + 1) * Math.Sin((time * time / 11.0) + (region / 2.0)) / 2);

    public static double[] Chirps(int length, int regions) => Table(length, regions, Chirp);

    public static double[] Noise(int length, int regions, long seed)
    {
        var random = new SeededRandom(seed);
        return Table(length, regions, (_, _) => random.NextNormal());
    }

    public static ConnectivityOptions Options(Measure measure) => new() { Measure = measure, RepetitionTime = 2 };

    public static double[] Packed(double[] series, int regions, ConnectivityOptions options)
    {
        double[] packed = new double[Triangle.Length(regions)];
        Connectivity.ComputePacked(series, regions, packed, options);
        return packed;
    }

    /// <summary>The edges (1, 0), (2, 0) and (2, 1).</summary>
    public static double[] FirstEdges(double[] series, int regions, ConnectivityOptions options)
    {
        double[] packed = Packed(series, regions, options);
        return [packed[1], packed[3], packed[4]];
    }
}
