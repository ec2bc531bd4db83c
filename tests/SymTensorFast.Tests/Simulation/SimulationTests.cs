using SymTensorFast.Data;
using SymTensorFast.Sampling;

namespace SymTensorFast.Tests;

public class SimulationTests
{
    /// <summary>The count of ones, and the sums of their row-major positions and of those squared, from NumPy masks.</summary>
    [Theory]
    [InlineData(Shape.Circle, 448, 917_280, 1_943_551_696)]
    [InlineData(Shape.Cross, 448, 917_280, 1_971_673_504)]
    [InlineData(Shape.Butterfly, 472, 1_027_065, 2_333_810_625)]
    [InlineData(Shape.TwoBox, 392, 802_620, 1_949_360_140)]
    [InlineData(Shape.ThreeBox, 432, 884_520, 2_226_389_256)]
    public void Shapes_are_the_reference_masks(Shape shape, int count, long positions, long squaredPositions)
    {
        double[] truth = Simulation.Truth(shape);
        long[] ones = [.. Enumerable.Range(0, 4096).Where(entry => truth[entry] == 1)];
        Assert.Equal((count, positions, squaredPositions), (ones.Length, ones.Sum(), ones.Sum(entry => entry * entry)));
        Assert.Equal(4096 - count, truth.Count(value => value == 0));
        Assert.All(ones, entry => Assert.Equal(1, truth[(entry % 64 * 64) + (entry / 64)]));
    }

    [Fact]
    public void The_response_is_signal_plus_covariates_plus_unit_noise()
    {
        const int Subjects = 2000;
        using SimulatedStudy study = Simulation.Generate(Shape.Butterfly, Subjects, seed: 1);
        double[] truth = Simulation.Truth(Shape.Butterfly), matrix = new double[4096], terms = new double[Subjects * 7];
        Assert.Equal(truth, study.Truth.ToArray());
        double squaredNorm = 0;
        for (int subject = 0; subject < Subjects; subject++)
        {
            study.Matrices.CopyMatrixTo(subject, matrix);
            squaredNorm += matrix.Sum(value => value * value) / Subjects;
            double signal = matrix.Zip(truth, (x, c) => x * c).Sum();
            double[] covariates = study.Covariates.Slice(subject * 5, 5).ToArray();
            double[] row = [.. covariates, study.Response[subject] - signal - covariates.Sum(), signal];
            row.CopyTo(terms, subject * 7);
        }

        // Covariates and noise are standard normal, and uncorrelated with each other and the signal: four standard errors.
        double[] correlations = new double[49];
        Connectivity.Compute(terms, 7, correlations);
        Close.Equal([.. Enumerable.Range(0, 49).Select(entry => entry % 8 == 0 ? 1.0 : 0)], correlations, 0.09);
        for (int term = 0; term < 6; term++)
        {
            double[] values = [.. terms.Where((_, index) => index % 7 == term)];
            Assert.Equal(0, values.Average(), 0.09);
            Assert.Equal(1, values.Average(value => value * value), 0.13);
        }

        // Eigenvalues uniform on 0 to 2 have a mean square of 4/3.
        Assert.Equal(64 * 4 / 3.0, squaredNorm, 0.5);
    }

    [Fact]
    public void A_subject_depends_only_on_the_seed_and_its_number()
    {
        using SimulatedStudy alone = Simulation.Generate(Shape.Cross, 30, seed: 5, maxThreads: 1);
        using SimulatedStudy larger = Simulation.Generate(Shape.Cross, 90, seed: 5, maxThreads: 4);
        using SimulatedStudy other = Simulation.Generate(Shape.Cross, 30, seed: 6);
        var sampler = new SubjectSampler(alone.Truth, 64, seed: 5);
        double[] packed = new double[Triangle.Length(64)], covariates = new double[5];
        for (int subject = 29; subject >= 0; subject--)
        {
            double response = sampler.Draw(subject, packed, covariates);
            Assert.Equal([response, .. covariates, .. packed], Subject(alone, subject));
            Assert.Equal(Subject(alone, subject), Subject(larger, subject));
        }

        Assert.Equal(60, alone.Response.ToArray().Union(other.Response.ToArray()).Count());
    }

    /// <summary>
    /// A recorded value: published figures can be reproduced only while a seed keeps its study, at every vector width.
    /// </summary>
    [Fact]
    [Trait("Category", "Kernels")]
    public void A_seed_keeps_its_study()
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 2, seed: 1);
        Close.Equal([29.854430183367697, 28.381631287000918], study.Response.ToArray(), 1e-9);
    }

    [Fact]
    public void Single_precision_only_rounds_the_matrices()
    {
        using SimulatedStudy exact = Simulation.Generate(Shape.Circle, 1, seed: 2);
        using SimulatedStudy rounded = Simulation.Generate(Shape.Circle, 1, seed: 2, Precision.Single);
        Assert.Equal(Subject(exact, 0).Select((value, index) => index < 6 ? value : (float)value), Subject(rounded, 0));
    }

    [Theory]
    [InlineData((Shape)9, 10, 0, "TwoBox")]
    [InlineData(Shape.Cross, 0, 0, "at least 1 subject")]
    [InlineData(Shape.Cross, int.MaxValue, 0, "GB of memory")]
    [InlineData(Shape.Cross, 10, -1, "thread limit is -1")]
    public void Bad_arguments_are_refused(Shape shape, int subjects, int threads, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => Simulation.Generate(shape, subjects, 1, maxThreads: threads)).Message);

    private static double[] Subject(SimulatedStudy study, int subject)
    {
        double[] packed = new double[Triangle.Length(64)];
        study.Matrices.CopyPackedTo(subject, packed);
        return [study.Response[subject], .. study.Covariates.Slice(subject * 5, 5), .. packed];
    }
}
