using System.Runtime.CompilerServices;

namespace SymTensorFast.Penalties;

/// <summary>
/// A penalty on the loadings. Near any point it is at most a weighted L1 norm that touches it there, so its weights at a
/// point give both its proximal step and the violation of optimality.
/// </summary>
/// <param name="strength">The weight at zero, which stationarity is a share of.</param>
internal abstract class Penalty(double strength)
{
    public double Strength => strength;

    /// <summary>
    /// How far one loading is from optimal, given the slope of the rest of the objective and the loading's weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Violation(double loading, double slope, double weight) =>
        loading == 0 ? Math.Abs(slope) - weight : Math.Abs(slope + Math.CopySign(weight, loading));

    public abstract double Value(ReadOnlySpan<double> loadings);

    /// <summary>The derivative in the magnitude of each loading; infinite for one that must stay zero.</summary>
    public abstract void Weights(ReadOnlySpan<double> loadings, Span<double> destination);
}
