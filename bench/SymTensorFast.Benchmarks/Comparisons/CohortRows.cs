using SymTensorFast.IO;

namespace SymTensorFast.Benchmarks;

/// <summary>Simulated cohorts whose edges are as correlated as real ones, through the command.</summary>
internal static class CohortRows
{
    private static readonly string[] OneThread = ["--threads", "1"];
    private static readonly string[] AutoSize = ["--size", "auto", "--agreement", "0"];

    public static void Fits(Comparison comparison)
    {
        foreach ((int subjects, int regions, string[] responses) in (ReadOnlySpan<(int, int, string[])>)
            [(20_000, 100, ["focal", "case"]), (2000, 400, ["focal"])])
        {
            string[] files = Write(comparison, subjects, regions, Precision.Double);
            foreach (string response in responses)
            {
                string[] arguments = [.. files, "--response", response, .. OneThread];
                string work = $"{subjects:N0} x {regions}, `{response}`";
                FitRun? earlier = comparison.Earlier("fit", arguments);
                comparison.Fit(arguments).Row($"The default fit, {work}", earlier);
                comparison.Fit([.. arguments, .. AutoSize]).Row("The same with `--size auto`", earlier);
            }
        }
    }

    public static void Large(Comparison comparison)
    {
        double tenth = Measure(comparison, 10_000, 100);
        Measure(comparison, 100_000, 100, "A tenth of the subjects", tenth);
        Measure(comparison, 40_000, 200);
    }

    public static void WarmStart(Comparison _)
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(10_000, 100, seed: 1);
        var all = new Dataset(cohort.Matrices, cohort.Focal);
        var cold = new FitOptions { Penalty = 0, Size = 12, Shrinkage = 0.003, MaxThreads = 1 };
        FitOptions warm =
            cold with { StartFrom = SymmetricRegression.Fit(all.Select([.. Enumerable.Range(0, 9500)]), cold).Model };
        double[] objectives = new double[2];
        double[] times = Comparison.Time(
            3,
            () => objectives[0] = SymmetricRegression.Fit(all, warm).Objective,
            () => objectives[1] = SymmetricRegression.Fit(all, cold).Objective);
        Comparison.Row(
            "A refit of size 12 after 500 subjects join 9,500", times[0], "From the start", times[1],
            $"Objective {objectives[0]:0.00000} against {objectives[1]:0.00000}");
    }

    private static double Measure(
        Comparison comparison, int subjects, int regions, string beside = "", double theirs = double.NaN)
    {
        string[] files = Write(comparison, subjects, regions, Precision.Single);
        FitRun fit = comparison.Fit([.. files, "--response", "focal"]);
        string work = $"The default fit, {subjects:N0} x {regions}, single, all cores";
        Comparison.Row(work, fit.FitSeconds, beside, theirs, fit.Memory(files[1]));
        return fit.FitSeconds;
    }

    /// <summary>Returns the options that name the store and its table.</summary>
    private static string[] Write(Comparison comparison, int subjects, int regions, Precision precision)
    {
        string store = comparison.Scratch("cohort.sts");
        string table = comparison.Scratch("cohort.csv");
        using SimulatedCohort cohort = Simulation.GenerateCohort(subjects, regions, seed: 1, precision);
        MatrixSource.SaveStore(store, cohort.Matrices);
        File.WriteAllLines(
            table, ["focal,case", .. cohort.Focal.ToArray().Zip(cohort.Case.ToArray(), (y, label) => $"{y},{label}")]);
        return ["--matrices", store, "--table", table];
    }
}
