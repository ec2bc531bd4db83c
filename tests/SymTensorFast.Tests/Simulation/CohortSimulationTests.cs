using MathNet.Numerics.Statistics;
using SymTensorFast.Sampling;

namespace SymTensorFast.Tests;

public class CohortSimulationTests
{
    [Fact]
    public void The_truth_explains_half_of_each_response_and_sets_the_odds()
    {
        const int Subjects = 3000;
        using SimulatedCohort cohort = Simulation.GenerateCohort(Subjects, 20, seed: 1);
        double[] focal = Signal(cohort, cohort.FocalTruth.ToArray());
        double[] diffuse = Signal(cohort, cohort.DiffuseTruth.ToArray());
        Assert.Equal(1, focal.PopulationVariance(), 1e-9);
        Assert.Equal(1, diffuse.PopulationVariance(), 1e-9);
        Assert.Equal(Math.Sqrt(0.5), Correlation.Pearson(focal, cohort.Focal.ToArray()), 0.04);
        Assert.Equal(Math.Sqrt(0.5), Correlation.Pearson(diffuse, cohort.Diffuse.ToArray()), 0.04);

        // At the true log odds, the residuals are orthogonal to the intercept and to both signals.
        double[] residuals = [.. Enumerable.Range(0, Subjects).Select(
            subject => cohort.Case[subject] - (1 / (1 + Math.Exp(-(1.2 * focal[subject]) - (0.6 * diffuse[subject])))))];
        Assert.Equal(0, residuals.Mean(), 0.03);
        Assert.Equal(0, residuals.Covariance(focal), 0.03);
        Assert.Equal(0, residuals.Covariance(diffuse), 0.03);
    }

    /// <summary>The expected values are those of the same model in NumPy, averaged over seeds.</summary>
    [Fact]
    public void Edges_are_as_strong_and_as_dependent_as_the_model_makes_them()
    {
        const int Regions = 60;
        using SimulatedCohort cohort = Simulation.GenerateCohort(400, Regions, seed: 2);
        double[][] matrices = Matrices(cohort);
        int[] edges = [.. Enumerable.Range(0, Regions * Regions).Where(entry => entry / Regions > entry % Regions)];
        double[] means = [.. matrices.Select(matrix => edges.Average(edge => matrix[edge]))];
        double variance = edges.Average(edge => matrices.Select(matrix => matrix[edge]).Variance());
        Assert.All(matrices, matrix => Assert.Equal(1, matrix[Regions + 1]));
        Assert.Equal(0.226, means.Mean(), 0.03);
        Assert.Equal(0.195, Math.Sqrt(variance), 0.006);
        Assert.Equal(0.24, means.Variance() / variance, 0.06);
    }

    [Fact]
    public void The_threads_change_no_bit_and_the_seed_changes_all()
    {
        using SimulatedCohort alone = Simulation.GenerateCohort(70, 13, seed: 5, maxThreads: 1);
        using SimulatedCohort shared = Simulation.GenerateCohort(70, 13, seed: 5, maxThreads: 4);
        using SimulatedCohort other = Simulation.GenerateCohort(70, 13, seed: 6);
        Assert.Equal(Matrices(alone), Matrices(shared));
        Assert.Equal<double>(
            [.. alone.Focal, .. alone.Diffuse, .. alone.Case], [.. shared.Focal, .. shared.Diffuse, .. shared.Case]);
        Assert.Empty(alone.Focal.ToArray().Intersect(other.Focal.ToArray()));
    }

    [Fact]
    public void Sub_networks_have_the_sizes_and_overlap_of_the_design()
    {
        var design = new CohortDesign(20) { Sizes = [5, 8, 6], Overlap = 2 };
        using SimulatedCohort cohort = Simulation.DrawCohort(design, 10, seed: 1);
        int[][] members = [.. cohort.Factors.Select(factor => Enumerable.Range(0, 20).Where(k => factor[k] != 0).ToArray())];
        Assert.Equal([5, 8, 6], members.Select(regions => regions.Length));
        Assert.Equal(2, members[0].Intersect(members[1]).Count());
        Assert.Empty(members[0].Intersect(members[2]));
        Assert.Equal(15, cohort.FocalTruth.ToArray().Chunk(20).Count(row => row.Any(value => value != 0)));
    }

    [Theory]
    [InlineData(1, 10, "at least 2 subjects")]
    [InlineData(10, 5, "Give 6 or more")]
    [InlineData(10, 100_000, "entries")]
    public void Bad_sizes_are_refused(int subjects, int regions, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Simulation.GenerateCohort(subjects, regions, 1)).Message);

    private static double[] Signal(SimulatedCohort cohort, double[] truth)
    {
        double[] signal = [.. Matrices(cohort).Select(matrix => matrix.Zip(truth, (x, c) => x * c).Sum())];
        double mean = signal.Mean();
        return [.. signal.Select(value => value - mean)];
    }

    private static double[][] Matrices(SimulatedCohort cohort) =>
    [
        .. Enumerable.Range(0, cohort.Matrices.Subjects).Select(subject =>
        {
            double[] matrix = new double[cohort.FocalTruth.Length];
            cohort.Matrices.CopyMatrixTo(subject, matrix);
            return matrix;
        }),
    ];
}
