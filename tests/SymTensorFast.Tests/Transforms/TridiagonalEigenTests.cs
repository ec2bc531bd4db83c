using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Tests;

public class TridiagonalEigenTests
{
    [Theory]
    [InlineData("random", 1)]
    [InlineData("random", 1e200)]
    [InlineData("random", 1e-200)]
    [InlineData("ones", 1)]
    [InlineData("diagonal", 1)]
    [InlineData("blocks", 1)]
    [InlineData("graded", 1)]
    [InlineData("rising", 1)]
    [InlineData("zero", 1)]
    public void Orthonormal_vectors_and_rising_values_give_the_matrix_back(string kind, double scale)
    {
        var random = new Random(1);
        for (int size = 1; size <= 37; size++)
        {
            double[] matrix = new double[size * size];
            for (int row = 0; row < size; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    matrix[(row * size) + column] = Entry(kind, row, column, size, random.NextDouble() - 0.5);
                    matrix[(column * size) + row] = matrix[(row * size) + column];
                }
            }

            double[] vectors = [.. matrix.Select(value => value * scale)];
            double[] values = new double[size];
            TridiagonalEigen.Decompose(vectors, size, values);

            double[] identity = [.. matrix.Select((_, i) => i % (size + 1) == 0 ? 1.0 : 0)];
            Close.Equal(matrix, Compose(vectors, [.. values.Select(value => value / scale)]), 1e-12);
            Close.Equal(identity, Compose(vectors, [.. values.Select(_ => 1.0)]), 1e-13);
            Assert.Equal(values.Order(), values);
        }
    }

    private static double Entry(string kind, int row, int column, int size, double draw) => kind switch
    {
        "random" => draw,
        "ones" => 1,
        "diagonal" when row == column => row % 3,
        "blocks" when row / 5 == column / 5 => draw,
        "graded" => draw * Math.Pow(1e-4, row + column),
        "rising" => draw * Math.Pow(1e-4, (2 * size) - row - column - 2),
        _ => 0,
    };

    private static double[] Compose(double[] vectors, double[] weights)
    {
        int size = weights.Length;
        double Sum(int row, int column) =>
            weights.Select((weight, k) => weight * vectors[(k * size) + row] * vectors[(k * size) + column]).Sum();
        return [.. vectors.Select((_, entry) => Sum(entry / size, entry % size))];
    }
}
