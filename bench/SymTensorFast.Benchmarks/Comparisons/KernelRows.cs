namespace SymTensorFast.Benchmarks;

internal static class KernelRows
{
    public static void Pass(Comparison _)
    {
        const string Work = "The pass, n = 1,000, p = 64";
        using (var small = new PassFixture(1000, 64, Precision.Double))
        {
            using DensePass? dense = DensePass.FindLibrary() is { } library ? new DensePass(library, small) : null;

            // Each is timed in a run of its own, as in a fit, or it would push the other's data out of the cache.
            double ours = Comparison.Time(201, small.Pass)[0];
            Comparison.Row(Work, ours, "Two `dgemv`", dense is null ? double.NaN : Comparison.Time(201, dense.Pass)[0],
                dense is null ? "No BLAS" : "");
        }

        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            using var large = new PassFixture(precision == Precision.Double ? 60_000 : 120_000, 64, precision);
            double[] times = Comparison.Time(15, large.Pass, () => large.Read());
            Comparison.Row(
                $"The pass over 1 GB, {precision.ToString().ToLowerInvariant()}", times[0], "Only reading", times[1],
                $"{times[0] / times[1]:0.00} times the time of reading {large.Bytes / times[1] / 1e9:0} GB/s");
        }
    }
}
