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

    [Fact]
    public void Floats_are_taken_but_whole_numbers_are_not_rounded_to_them()
    {
        using var stack = new SymmetricStack(2, 1);
        float[] single = [0.1f];
        stack.SetMatrix(0, single);
        stack.SetMatrix(1, [16_777_217]);
        Assert.Equal([0.1f], Matrix(stack, 0));
        Assert.Equal([16_777_217], Matrix(stack, 1));
    }

    /// <summary>The vectors are what NumPy's tril_indices and triu_indices take from the matrix.</summary>
    [Theory]
    [InlineData(PackedOrder.Lower, 9, new float[] { 9, 1, 9, 2, 4, 9, 3, 5, 6, 9 })]
    [InlineData(PackedOrder.StrictLower, 0, new float[] { 1, 2, 4, 3, 5, 6 })]
    [InlineData(PackedOrder.Upper, 9, new float[] { 9, 1, 2, 3, 9, 4, 5, 9, 6, 9 })]
    [InlineData(PackedOrder.StrictUpper, 0, new float[] { 1, 2, 3, 4, 5, 6 })]
    public void A_triangle_in_any_order_gives_its_matrix(PackedOrder order, double d, float[] triangle)
    {
        using var stack = new SymmetricStack(2, 4);
        stack.SetTriangle(0, triangle, order);
        stack.SetTriangle(1, [.. triangle.Select(value => (double)value)], order);
        double[] expected = [d, 1, 2, 3, 1, d, 4, 5, 2, 4, d, 6, 3, 5, 6, d];
        Assert.Equal(expected, Matrix(stack, 0));
        Assert.Equal(expected, Matrix(stack, 1));

        InputException error = Assert.Throws<InputException>(() => stack.SetTriangle(0, triangle.AsSpan(1), order));
        Assert.Contains($"has {triangle.Length} entries", error.Message);
    }

    [Fact]
    public void Wrapped_memory_is_read_in_place_and_never_written()
    {
        float[] rows = new float[SymmetricStack.RowLength(2)];
        using var stack = SymmetricStack.Wrap(rows, subjects: 1, regions: 2);
        GC.Collect();
        rows[1] = 7;
        Assert.Equal(Precision.Single, stack.Precision);
        Assert.Equal([0, 7, 7, 0], Matrix(stack, 0));
        Assert.Throws<InvalidOperationException>(() => stack.SetMatrix(0, [1, 2, 2, 3]));
    }

    [Fact]
    public void Wrapped_memory_at_any_address_fits_as_a_copy_does()
    {
        const int Subjects = 150;
        const int Regions = 9;
        using SimulatedCohort cohort = Simulation.GenerateCohort(Subjects, Regions, seed: 1);
        int stride = SymmetricStack.RowLength(Regions);
        Memory<double> rows = new double[1 + (Subjects * stride)].AsMemory(1);
        for (int subject = 0; subject < Subjects; subject++)
        {
            cohort.Matrices.CopyPackedTo(subject, rows.Span[(subject * stride)..]);
        }

        rows.Span[1] = double.NaN;
        cohort.Matrices.SetTriangle(0, rows.Span[..45], PackedOrder.Lower, allowMissing: true);
        using var wrapped = SymmetricStack.Wrap(rows, Subjects, Regions, allowMissing: true);
        double[] expected = Fit(cohort.Matrices);
        Assert.Contains(expected, coefficient => coefficient != 0);
        Close.Equal(expected, Fit(wrapped), 1e-9);

        double[] Fit(SymmetricStack stack) =>
            SymmetricRegression.Fit(new Dataset(stack, cohort.Focal), new() { Penalty = 0.02 }).Model.ToCoefficients();
    }

    [Theory]
    [InlineData(15, 0, 0, "Pad each row")]
    [InlineData(16, 3, 1, "padding")]
    [InlineData(16, 1, double.NaN, "NaN at (1, 0)")]
    public void Memory_that_cannot_be_wrapped_is_refused(int length, int place, double value, string message)
    {
        double[] rows = new double[length];
        rows[place] = value;
        Assert.Contains(message, Assert.Throws<InputException>(() => SymmetricStack.Wrap(rows, 1, 2)).Message);
    }

    private static double[] Matrix(SymmetricStack stack, int subject)
    {
        double[] matrix = new double[stack.Regions * stack.Regions];
        stack.CopyMatrixTo(subject, matrix);
        return matrix;
    }
}
