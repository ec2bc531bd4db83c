using SymTensorFast.Data;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Sampling;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public class RandomCorrelationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(15)]
    [InlineData(17)]
    [InlineData(64)]
    [InlineData(111)]
    public void The_diagonal_is_one_and_the_drawn_spectrum_is_kept(int size)
    {
        var random = new SeededRandom(size);
        double[] drawn = new double[size], found = new double[size], packed = new double[Triangle.Length(size)],
            matrix = new double[size * size];
        for (int draw = 0; draw < 5; draw++)
        {
            RandomCorrelation.DrawSpectrum(ref random, drawn);
            RandomCorrelation.Draw(ref random, drawn, packed);
            Triangle.Unpack(packed, size, matrix);
            Assert.All(Enumerable.Range(0, size), i => Assert.Equal(1, matrix[(i * size) + i]));
            LinearAlgebraBackend.Current.SymmetricEigen(matrix, size, found);
            Close.Equal([.. drawn.Order()], found, 1e-12);
        }
    }

    /// <summary>
    /// The mean squares of 40,000 draws of scipy.stats.random_correlation; each has a standard error of 0.0007.
    /// </summary>
    [Theory]
    [InlineData(1, 0, 0.1059)]
    [InlineData(2, 1, 0.1021)]
    [InlineData(3, 0, 0.1043)]
    [InlineData(3, 2, 0.1186)]
    public void Entries_have_the_moments_of_SciPys(int row, int column, double meanSquare)
    {
        var random = new SeededRandom(1);
        double[] eigenvalues = new double[4], packed = new double[10], entries = new double[40_000];
        foreach (ref double entry in entries.AsSpan())
        {
            RandomCorrelation.DrawSpectrum(ref random, eigenvalues);
            RandomCorrelation.Draw(ref random, eigenvalues, packed);
            entry = packed[Triangle.Index(row, column)];
        }

        Assert.Equal(0, entries.Average(), 0.006);
        Assert.Equal(meanSquare, entries.Average(entry => entry * entry), 0.0035);
    }

    [Fact]
    public void Normal_values_pass_Kolmogorovs_test_and_pairs_are_uncorrelated()
    {
        var random = new SeededRandom(1);
        double[] values = new double[50_001];
        NormalSampler.Fill(ref random, values);
        double distance = values.Order()
            .Select((value, rank) =>
                Math.Abs(MathNet.Numerics.Distributions.Normal.CDF(0, 1, value) - ((rank + 0.5) / values.Length)))
            .Max();

        // Both bounds are at the 0.1% level.
        Assert.InRange(distance * Math.Sqrt(values.Length), 0, 1.95);
        Assert.InRange(values.Zip(values.Skip(1), (left, right) => left * right).Sum() / Math.Sqrt(values.Length), -3.3, 3.3);
        Assert.NotEqual(0, values[^1]);
    }
}
