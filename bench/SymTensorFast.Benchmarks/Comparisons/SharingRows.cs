using SymTensorFast.Data;
using SymTensorFast.IO;
using SymTensorFast.Native;
using SymTensorFast.Sampling;

namespace SymTensorFast.Benchmarks;

/// <summary>What models gain by sharing passes, and outcomes by sharing a run. All on realistic cohorts.</summary>
internal static class SharingRows
{
    private const int Regions = 100;

    public static void Passes(Comparison comparison)
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(20_000, Regions, seed: 1);
        var data = new Dataset(cohort.Matrices, cohort.Focal);
        using (var team = new TeamFixture(data))
        {
            const string Work = "A pass for five models, 20,000 x 100";
            double[] times = Comparison.Time(15, team.Together, team.InTurn);
            Comparison.Row(Work, times[0], "One at a time", times[1]);
            LapackLibrary? mkl = comparison.Option("--mkl") is { } path
                ? LapackLoader.Load(path, out _)
                : LapackLoader.FindMkl(Environment.GetEnvironmentVariable("MKLROOT"), out _);
            foreach (LapackLibrary library in new[] { mkl, LapackLoader.FindOpenBlas(out _) }.OfType<LapackLibrary>())
            {
                times = Comparison.Time(15, team.Together, () => team.ByLibrary(library));
                Comparison.Row("The same", times[0], $"`sgemm` of {library.Name}", times[1]);
            }
        }

        var shared = new CrossValidationOptions { AutoSize = true, ScoresRidge = true, MaxThreads = 1 };
        double[] fits = Comparison.Time(
            3,
            () => SymmetricRegression.CrossValidate(data, shared),
            () => SymmetricRegression.CrossValidate(data, shared with { LeastSharedLines = long.MaxValue }));
        Comparison.Row("`--size auto`, 20,000 x 100, warm", fits[0], "Without shared passes", fits[1]);
    }

    /// <summary>Whole commands, from their start to their last file.</summary>
    public static void Outcomes(Comparison comparison)
    {
        string[] names = [.. Enumerable.Range(0, 20).Select(index => $"y{index}")];
        string[] files = ["--matrices", comparison.Scratch("each.sts"), "--table", comparison.Scratch("each.csv")];
        using (SimulatedCohort cohort = Simulation.GenerateCohort(2000, Regions, seed: 1))
        {
            double[][] columns = [.. names.Select((_, index) => Outcome(cohort.Matrices, index))];
            MatrixSource.SaveStore(files[1], cohort.Matrices);
            File.WriteAllLines(
                files[3],
                [string.Join(',', names), .. columns[0].Select((_, row) => string.Join(',', columns.Select(own => own[row])))]);
        }

        foreach (int threads in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            string[] arguments = ["fit", .. files, "--threads", $"{threads}", "--response"];
            double each = Seconds([.. arguments, string.Join(',', names), "--each"]);
            double apart = names.Sum(name => Seconds([.. arguments, name]));
            Comparison.Row($"`--each`, 20 outcomes of 2,000 x 100, {threads} thread(s)", each, "Twenty runs", apart);
        }

        double Seconds(string[] arguments) =>
            Comparison.Symtensor([.. arguments, "--out", comparison.Scratch(Path.GetRandomFileName())]) is var run
            && run.ExitCode == 0
                ? run.Seconds
                : throw new InvalidOperationException(run.Error);
    }

    /// <summary>Focal and diffuse in turn, each with a truth of its own.</summary>
    private static double[] Outcome(SymmetricStack matrices, int index)
    {
        var random = new SeededRandom(2, index);
        int[] places = [.. Enumerable.Range(0, Regions)];
        random.Shuffle<int>(places);
        double[] Factor(int component) =>
            Array.ConvertAll(places, place => place / 12 != component ? 0 : place % 2 == 0 ? 1.0 : -1);
        CohortOutcome outcome = index % 2 == 0
            ? CohortOutcome.Focal([Factor(0), Factor(1), Factor(2)], matrices.Subjects)
            : CohortOutcome.Diffuse(Regions, matrices.Subjects, ref random);
        double[] packed = new double[matrices.Layout.Length];
        for (int subject = 0; subject < matrices.Subjects; subject++)
        {
            matrices.CopyPackedTo(subject, packed);
            outcome.Observe(subject, packed);
        }

        outcome.Finish(ref random);
        return outcome.Response;
    }
}
