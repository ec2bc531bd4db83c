namespace SymTensorFast.Tests;

internal static class Close
{
    /// <summary>Entry by entry, within an absolute tolerance. NaN matches only NaN.</summary>
    public static void Equal(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => left.Equals(right) || Math.Abs(left - right) <= tolerance);
}
