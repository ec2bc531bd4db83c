namespace SymTensorFast.IO.Tests;

public sealed class NearDuplicateTests : FileTest
{
    private const int Regions = 30;

    [Theory]
    [InlineData(60)]
    [InlineData(1500)]
    public void A_second_scan_is_found_unless_a_group_holds_both(int subjects)
    {
        double[][] matrices = Strangers(subjects, seed: 1);
        matrices[41] = Rescanned(matrices[7], seed: 2);
        using SymmetricStack stack = Stack(matrices);
        Assert.Equal([7, 41], Assert.Single(NearDuplicates.Find(stack, null, 2, Token)));

        int[] groups = [.. Enumerable.Range(0, subjects).Select(subject => subject == 41 ? 7 : subject)];
        Assert.Empty(NearDuplicates.Find(stack, groups, 2, Token));
    }

    [Fact]
    public void A_cohort_of_repeated_scans_names_them_and_the_remedy()
    {
        double[][] people = Strangers(20, seed: 1);
        IEnumerable<double> scans = Enumerable.Range(0, 60).SelectMany(scan => Rescanned(people[scan / 3], scan));
        string stack = Write("x.npy", NumPyFiles.Npy(scans, $"60, {Regions}, {Regions}"));
        string table = "y,family\n" + string.Concat(Enumerable.Range(0, 60).Select(scan => $"{scan},{scan / 3}\n"));
        using Cohort loose = Load(stack, table, new() { Response = "y" });
        Warned(loose.Report, "60 subjects are far more alike", "--groups");
        using Cohort grouped = Load(stack, table, new() { Response = "y", Groups = "family" });
        Assert.Empty(grouped.Report.Warnings);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    [InlineData(3000)]
    public void Strangers_raise_no_alarm(int subjects) => Assert.All(Enumerable.Range(1, 3), seed =>
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(subjects, Regions, seed: seed);
        Assert.Empty(NearDuplicates.Find(cohort.Matrices, null, 2, Token));
    });

    /// <summary>Three subjects have an artefact strongly, and a few more have it faintly.</summary>
    [Fact]
    public void Strangers_with_one_artefact_raise_no_alarm()
    {
        double[][] matrices = Strangers(2000, seed: 1);
        double[] artefact = Rescanned(new double[Regions * Regions], seed: 5);
        for (int subject = 0; subject < 23; subject++)
        {
            double strength = subject < 3 ? 18 : 6;
            matrices[subject] = [.. matrices[subject].Zip(artefact, (value, shift) => value + (strength * shift))];
        }

        using SymmetricStack stack = Stack(matrices);
        Assert.Empty(NearDuplicates.Find(stack, null, 2, Token));
    }

    [Fact]
    public void Abide_has_one_true_pair_and_no_other()
    {
        using var abide = MatrixSource.OpenTimeSeries(Checkout.RealData("abide/timeseries"));
        using SubjectMatrices read = abide.Read(cancellation: Token);
        int[] pair = Assert.Single(NearDuplicates.Find(read.Stack, null, 2, Token));
        Assert.Equal(["0050578", "0050602"], pair.Select(subject => read.Report.Ids[subject].Split('_')[1]));
    }

    private static SymmetricStack Stack(double[][] matrices) =>
        SymmetricStack.FromDense(matrices.SelectMany(matrix => matrix).ToArray(), matrices.Length, Regions);

    private static double[][] Strangers(int subjects, int seed)
    {
        using SimulatedCohort cohort = Simulation.GenerateCohort(subjects, Regions, seed: seed);
        return Dense(cohort.Matrices);
    }

    private static double[] Rescanned(double[] matrix, int seed)
    {
        double[] noise = RandomValues(matrix.Length, seed);
        double Shift(int row, int column) =>
            row == column ? 0 : (noise[(row * Regions) + column] + noise[(column * Regions) + row]) / 10;
        return [.. matrix.Select((value, entry) => value + Shift(entry / Regions, entry % Regions))];
    }
}
