using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Measures;
using static SymTensorFast.Tests.TestSeries;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public sealed class TangentTests : IDisposable
{
    private const double NaN = double.NaN;

    private readonly Worker _worker = new();

    public void Dispose() => _worker.Dispose();

    [Fact]
    public void Matches_SciPy()
    {
        // 200 fixed-point steps with scipy.linalg's sqrtm, logm and expm, on scikit-learn's covariances.
        using SymmetricStack stack = Stack(3, [.. new[] { 5, 9, 14, 30 }.Select(length => Shrunk(Chirps(length, 3), 3))]);
        TangentSpace space = TangentSpace.Learn(stack, _worker);
        Close.Equal(
            [0.504135605454, 0.0040516671, 0.710589570435, 0.103556925314, 0.336339580483, 0.972986401844],
            [.. space.Reference], 1e-6);
        Close.Equal(
            [-0.858196801002, -0.66441501875, -1.08601413122, -0.798267929349, -0.508731628568, -1.546228050237],
            Transformed(new TangentSpace(space.Reference, 3), stack)[0], 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-12)]
    public void Diagonal_matrices_have_the_geometric_mean_of_what_is_present(double unit)
    {
        double[][] matrices = [[1, 0, 4], [100, 0, 9], [1e4, NaN, NaN], [NaN, NaN, NaN]];
        using SymmetricStack stack = Stack(2, [.. matrices.Select(matrix => matrix.Select(value => value * unit).ToArray())]);
        TangentSpace space = TangentSpace.Learn(stack, _worker);
        Close.Equal([100, 0, 6], [.. space.Reference.Select(value => value / unit)], 1e-4);
        double[][] tangents = Transformed(space, stack);
        Close.Equal([Math.Log(0.01), 0, Math.Log(4 / 6.0)], tangents[0], 1e-5);
        Close.Equal([Math.Log(100), NaN, NaN], tangents[2], 1e-5);
        Assert.Equal([NaN, NaN, NaN], tangents[3]);
    }

    [Fact]
    public void A_subject_that_agrees_with_the_reference_where_present_does_not_move_it()
    {
        double[] matrix = [2, 1, 3, -1, 0.5, 4];
        using SymmetricStack stack = Stack(3, [matrix, [NaN, NaN, 3, NaN, 0.5, 4], [2, NaN, 1, -1, NaN, 4], matrix]);
        TangentSpace space = TangentSpace.Learn(stack, _worker);
        Close.Equal(matrix, [.. space.Reference], 1e-5);
        Close.Equal([0, NaN, NaN, 0, NaN, 0], Transformed(space, stack)[2], 1e-5);
    }

    [Fact]
    public void Tangents_of_scattered_subjects_average_zero_with_the_same_bits_on_any_threads()
    {
        const int Regions = 12;
        double[] Subject(int seed)
        {
            double[] noise = Noise(40, Regions, seed);
            return Shrunk(
                Table(40, Regions, (time, i) => noise[(time * Regions) + i] + (9 * noise[i] * noise[time * Regions])),
                Regions);
        }

        using SymmetricStack stack = Stack(Regions, [.. Enumerable.Range(0, 50).Select(Subject)]);
        TangentSpace space = TangentSpace.Learn(stack, _worker);
        double[][] tangents = Transformed(space, stack);
        Assert.All(Enumerable.Range(0, tangents[0].Length), entry => Assert.Equal(0, tangents.Average(row => row[entry]), 1e-5));
        _worker.Threads = 3;
        Assert.Equal<double>(space.Reference, TangentSpace.Learn(stack, _worker).Reference);
        Assert.Equal(tangents, Transformed(space, stack));
    }

    [Fact]
    public void A_region_that_every_subject_lacks_costs_the_others_nothing()
    {
        using SymmetricStack stack = Stack(2, [[4, NaN, NaN], [9, NaN, NaN]]);
        Close.Equal([Math.Log(1.5), NaN, NaN], Transformed(TangentSpace.Learn(stack, _worker), stack)[1], 1e-6);
    }

    [Fact]
    public void What_is_not_positive_definite_is_refused()
    {
        using SymmetricStack stack = Stack(2, [[9, 0, 9], [1, 2, 1]]);
        Assert.Contains("subject 1", Assert.Throws<InputException>(() => TangentSpace.Learn(stack, _worker)).Message);
        Assert.Contains("reference matrix is not", Assert.Throws<InputException>(() => new TangentSpace([1, 2, 1], 2)).Message);
        Assert.Contains("3 entries, not 2", Assert.Throws<InputException>(() => new TangentSpace([1, 2], 2)).Message);
    }

    private static double[] Shrunk(double[] series, int regions) => Packed(series, regions, Options(Measure.Tangent));

    private static SymmetricStack Stack(int regions, double[][] matrices)
    {
        var stack = new SymmetricStack(matrices.Length, regions);
        for (int subject = 0; subject < matrices.Length; subject++)
        {
            stack.SetPacked(subject, matrices[subject], allowMissing: true);
        }

        return stack;
    }

    private double[][] Transformed(TangentSpace space, SymmetricStack stack)
    {
        using SymmetricStack tangents = space.Transform(stack, _worker);
        return [.. Enumerable.Range(0, stack.Subjects).Select(subject =>
        {
            double[] packed = new double[Triangle.Length(stack.Regions)];
            tangents.CopyPackedTo(subject, packed);
            return packed;
        })];
    }
}
