using SymTensorFast.Data;
using SymTensorFast.IO;

namespace SymTensorFast.Benchmarks;

/// <summary>More threads and more subjects, on independent entries.</summary>
internal static class ScalingRows
{
    public static void Threads(Comparison comparison)
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 1100, seed: 1);
        var data = new Dataset(study.Matrices, study.Response, study.Covariates);
        void Run(int threads) => SymmetricRegression.CrossValidate(data, new() { MaxThreads = threads });
        double[] times = Comparison.Time(7, () => Run(2), () => Run(1), () => Parallel.Invoke(() => Run(1), () => Run(1)));
        Comparison.Row(
            "Default cross-validation of two-box on two threads", times[0], "One thread", times[1],
            $"Two independent runs gain {2 * times[1] / times[2]:0.00}");

        string[] store = WriteStore(comparison, 100_000, 64);
        using var source = MatrixSource.OpenMatrices(store[1]);
        using var cohort = Cohort.Load(source, store[3], new() { Response = "y" });
        void Fit(int threads) => SymmetricRegression.Fit(cohort.Dataset, new() { Penalty = 0.01, MaxThreads = threads });
        times = Comparison.Time(5, () => Fit(2), () => Fit(1));
        Comparison.Row("One fit of 100,000 subjects on two threads", times[0], "One thread", times[1]);
    }

    public static void Million(Comparison comparison)
    {
        string[] arguments = WriteStore(comparison, 1_000_000, 64);
        FitRun fit = comparison.Fit(arguments);
        Comparison.Row("The default fit, 1,000,000 x 64, single, all cores", fit.FitSeconds, notes: fit.Memory(arguments[1]));
    }

    /// <summary>
    /// Streams two boxes of 14 regions, on independent entries, to a store. It returns the options that name it.
    /// </summary>
    private static string[] WriteStore(Comparison comparison, int subjects, int regions)
    {
        (string path, string table) = (comparison.Scratch("subjects.sts"), comparison.Scratch("subjects.csv"));
        using var store = new StoreWriter(path, Precision.Single);
        using StreamWriter responses = File.CreateText(table);
        var random = new SeededRandom(1);
        double[] packed = new double[Triangle.Length(regions)];
        int[] signal =
        [
            .. from first in (int[])[12, 38]
               from row in Enumerable.Range(first, 14)
               from column in Enumerable.Range(first, 14)
               select Triangle.Index(row, column),
        ];
        store.Start(Layout.Symmetric(regions));
        responses.WriteLine("y");
        for (int subject = 0; subject < subjects; subject++)
        {
            foreach (ref double entry in packed.AsSpan())
            {
                entry = (random.NextDouble() - 0.5) / 4;
            }

            store.Add(subject, packed);
            responses.WriteLine(CsvCell.Number(signal.Sum(entry => packed[entry]) + random.NextNormal()));
        }

        store.Commit(null, new StoreNotes(new RegionSet(regions), Preprocessing.None, []));
        return ["--matrices", path, "--table", table, "--response", "y"];
    }
}
