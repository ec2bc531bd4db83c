using CsCheck;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public sealed class ManagedConformance() : BackendConformance("managed");

public sealed class MathNetConformance() : BackendConformance("mathnet");

public sealed class OpenBlasConformance() : BackendConformance("openblas");

public sealed class MklConformance() : BackendConformance("mkl");

/// <summary>What every backend must do.</summary>
[Collection(typeof(TestBackends))]
public abstract class BackendConformance(string name)
{
    private readonly Lazy<LinearAlgebraBackend> _backend = new(() => TestBackends.Load(name));

    private LinearAlgebraBackend Backend => _backend.Value;

    [Fact]
    public void Describes_itself()
    {
        Assert.Equal(name, Backend.Name);
        Assert.Contains("SYMTENSOR_BLAS=", Backend.Reason);
        Assert.Matches(
            name switch
            {
                "mkl" => @"Math Kernel Library.* \d+\.\d.*\(.+\)$",
                "openblas" => @"OpenBLAS \d+\.\d.*\(.+\)$",
                _ => @"Math\.NET",
            },
            Backend.Description);
    }

    [Fact]
    public void Eigenpairs_are_NumPys()
    {
        double[] matrix = Cosines(0), values = new double[4];
        Backend.SymmetricEigen(matrix, 4, values);

        // numpy.linalg.eigh
        Close.Equal([0.2654703879238734, 2.038709356966637, 2.8979101957691715, 3.902729616072438], values, 1e-13);
        Close.Equal(
            [
                -0.48691514615351433, 0.7792632929236052, -0.16302851587670736, -0.3592827072921828,
                0.74277148393251, 0.6057085116185438, 0.16703018158026114, 0.2313193464689261,
                -0.10922421283108211, -0.01068958440221845, 0.9461704444771984, -0.30449514629064117,
                -0.4464014274556362, 0.16047321284257, 0.22424119035120174, 0.8512872617838411,
            ],
            matrix,
            1e-12);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(64, 1e-100)]
    [InlineData(64, 1e100)]
    [InlineData(111, 1)]
    public void Second_differences_have_sine_eigenvectors(int size, double scale)
    {
        double[] matrix = Matrix(size, (i, j) => scale * (i == j ? 2 : Math.Abs(i - j) == 1 ? -1 : 0)), values = new double[size];
        Backend.SymmetricEigen(matrix, size, values);
        for (int k = 0; k < size; k++)
        {
            double frequency = Math.PI * (k + 1) / (size + 1);
            double overlap = Enumerable.Range(0, size).Sum(i => matrix[(k * size) + i] * Math.Sin(frequency * (i + 1)));
            Assert.Equal(2 - (2 * Math.Cos(frequency)), values[k] / scale, 1e-13);
            Assert.Equal(Math.Sqrt((size + 1) / 2.0), Math.Abs(overlap), 1e-11);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Repeated_eigenvalues_get_orthonormal_vectors(double entry)
    {
        const int Size = 40;
        double[] vectors = Matrix(Size, (_, _) => entry), values = new double[Size];
        Backend.SymmetricEigen(vectors, Size, values);
        Close.Equal([.. new double[Size - 1], entry * Size], values, 1e-12);
        Close.Equal(Matrix(Size, (i, j) => i == j ? 1 : 0), PlainProduct(vectors, false, vectors, true, Size, Size, Size), 1e-12);
    }

    [Fact]
    public void Products_of_small_integers_are_exact_for_any_shape()
    {
        LinearAlgebraBackend backend = Backend;
        Gen.Select(Gen.Int[0, 40], Gen.Int[0, 40], Gen.OneOf(Gen.Int[0, 20], Gen.Int[250, 530]), Gen.Bool, Gen.Bool).Sample(
            (rows, columns, inner, transposeLeft, transposeRight) =>
            {
                double[] left = [.. Noise(rows * inner, 1).Select(value => Math.Round(20 * value))];
                double[] right = [.. Noise(inner * columns, 2).Select(value => Math.Round(20 * value))];
                double[] product = [.. Enumerable.Repeat(double.NaN, (rows * columns) + 1)];
                backend.Multiply(left, transposeLeft, right, transposeRight, rows, columns, inner, product);
                Assert.Equal([.. PlainProduct(left, transposeLeft, right, transposeRight, rows, columns, inner), double.NaN],
                    product);
            },
            seed: "0000000000a1", iter: 200, threads: 1);
    }

    [Fact]
    public void Solves_as_SciPy_does()
    {
        double[] vector = [1, -2, 3, -4];
        Assert.True(Backend.TrySolvePositiveDefinite(Cosines(1), 4, vector));

        // scipy.linalg.solve
        Close.Equal([0.41145815683656184, -0.9791702321719695, 0.8955672598105058, -0.6741070746973032], vector, 1e-14);
    }

    [Fact]
    public void Solves_from_the_lower_triangle_at_every_size()
    {
        for (int size = 0; size <= 70; size++)
        {
            double[] solution = Noise(size, size);
            double[] vector = PlainProduct(Matrix(size, (i, j) => 1 + Math.Min(i, j)), false, solution, false, size, 1, size);
            Assert.True(Backend.TrySolvePositiveDefinite(Matrix(size, (i, j) => j <= i ? 1 + j : double.NaN), size, vector));
            Close.Equal(solution, vector, 1e-11);
        }
    }

    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(1, 1, 1)]
    [InlineData(0, 0, 1)]
    [InlineData(1, double.NaN, 1)]
    [InlineData(1, 0, double.PositiveInfinity)]
    public void A_matrix_that_is_not_positive_definite_leaves_the_vector(double first, double shared, double second)
    {
        double[] vector = [3, 4];
        Assert.False(Backend.TrySolvePositiveDefinite([first, shared, shared, second], 2, vector));
        Assert.Equal([3, 4], vector);
    }

    [Fact]
    public void Bad_arguments_never_reach_the_library()
    {
        LinearAlgebraBackend backend = Backend;
        double[] four = [2, 0, 0, 2];
        Assert.Throws<ArgumentException>("matrix", () => backend.SymmetricEigen(four, 3, new double[3]));
        Assert.Throws<ArgumentException>("matrix", () => backend.SymmetricEigen(four, 65_536, new double[65_536]));
        Assert.Throws<ArgumentException>("values", () => backend.SymmetricEigen(four, 2, new double[1]));
        Assert.Throws<ArgumentException>("matrix", () => backend.TrySolvePositiveDefinite(four, -2, new double[2]));
        Assert.Throws<ArgumentException>("vector", () => backend.TrySolvePositiveDefinite(four, 2, new double[1]));
        Assert.Throws<ArgumentException>("left", () => backend.Multiply(four, false, four, false, 3, 2, 2, new double[6]));
        Assert.Throws<ArgumentException>("right", () => backend.Multiply(four, false, four, false, 2, 3, 2, new double[6]));
        Assert.Throws<ArgumentException>("destination", () => backend.Multiply(four, false, four, false, 2, 2, 2, new double[3]));
        Assert.Throws<ArgumentException>("destination", () => backend.Multiply(four, false, four, false, 2, 2, 2, four));
        Assert.Throws<ArithmeticException>(() => backend.SymmetricEigen([1, 0, 0, double.NaN], 2, new double[2]));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(67)]
    public void Bits_depend_on_neither_addresses_nor_other_threads(int size)
    {
        double[] alone = AllOperations(size, 0);
        Parallel.For(0, 16, new ParallelOptions { MaxDegreeOfParallelism = 4 },
            offset => Assert.Equal(alone, AllOperations(size, offset)));
    }

    [Fact]
    public void Nothing_is_allocated_after_warm_up()
    {
        const int Size = 50;
        LinearAlgebraBackend backend = Backend;
        double[] source = PositiveDefinite(Size), matrix = new double[Size * Size], vector = new double[Size];
        long allocated = 0;
        for (int round = 0; round < 3; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            source.CopyTo(matrix, 0);
            backend.TrySolvePositiveDefinite(matrix, Size, vector);

            // Math.NET takes arrays of exact length, so the operations that go through it must allocate.
            if (name != "mathnet")
            {
                backend.Multiply(source, true, source, false, Size, Size, Size, matrix);
            }

            if (backend is NativeBackend)
            {
                backend.SymmetricEigen(matrix, Size, vector);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    private double[] AllOperations(int size, int offset)
    {
        Span<double> Shifted(double[] values) => ((double[])[.. new double[offset], .. values]).AsSpan(offset);

        double[] source = PositiveDefinite(size);
        Span<double> vectors = Shifted(source), values = Shifted(new double[size]), solution = Shifted(Noise(size, 3));
        Span<double> product = Shifted(source), image = Shifted(new double[size]);
        Backend.SymmetricEigen(vectors, size, values);
        Assert.True(Backend.TrySolvePositiveDefinite(Shifted(source), size, solution));
        Backend.Multiply(Shifted(source), true, vectors, false, size, size, size, product);
        Backend.Multiply(vectors, false, solution, false, size, 1, size, image);
        return [.. vectors, .. values, .. solution, .. product, .. image];
    }

    private static double[] Matrix(int size, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, size * size).Select(index => entry(index / size, index % size))];

    private static double[] Cosines(double shift) =>
        Matrix(4, (i, j) => Math.Cos((i * j) + i + j) + (i == j ? i + 1 + shift : 0));

    private static double[] PositiveDefinite(int size) => Matrix(size, (i, j) => i == j ? size : Math.Cos((i * j) + i + j));

    private static double[] Noise(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
    }

    private static double[] PlainProduct(
        double[] left, bool transposeLeft, double[] right, bool transposeRight, int rows, int columns, int inner)
    {
        double[] product = new double[rows * columns];
        for (int entry = 0; entry < product.Length; entry++)
        {
            (int i, int j) = Math.DivRem(entry, columns);
            for (int k = 0; k < inner; k++)
            {
                product[entry] += left[transposeLeft
                    ? (k * rows) + i
                    : (i * inner) + k] * right[transposeRight ? (j * inner) + k : (k * columns) + j];
            }
        }

        return product;
    }
}
