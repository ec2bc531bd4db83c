namespace SymTensorFast.Tests;

public class StackTests
{
    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Matrices_read_back_through_a_view(Precision precision)
    {
        using var stack = SymmetricStack.FromDense([1, 2, 2, 3, 4, 5, 5, 6], 2, 2, precision);
        double[] matrix = new double[4];
        stack.Select([1, 0]).CopyMatrixTo(0, matrix);
        Assert.Equal([4, 5, 5, 6], matrix);
    }
}
