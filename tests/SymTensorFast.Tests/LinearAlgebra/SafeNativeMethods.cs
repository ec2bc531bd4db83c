namespace MathNet.Numerics.Providers.MKL;

/// <summary>Stands in for the class of this name in Math.NET's MKL provider, and notes the counts that it is given.</summary>
internal static class SafeNativeMethods
{
    public static List<int> ThreadCounts { get; } = [];

    internal static void set_max_threads(int threads) => ThreadCounts.Add(threads);
}
