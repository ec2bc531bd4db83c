namespace SymTensorFast.Penalties;

/// <summary>
/// MCP and SCAD. A loading's weight stays at the strength up to a knee, and then falls in a line to zero. Both points are
/// multiples of the strength over the loading's curvature, so that a concavity means the same in any unit.
/// </summary>
internal sealed class Concave(PenaltyShape shape, double strength, double[] curvatures) : Penalty(strength)
{
    private readonly double _knee = shape == PenaltyShape.Scad ? 1 : 0;
    private readonly double _concavity = shape == PenaltyShape.Scad ? 3.7 : 3;

    public override double Value(ReadOnlySpan<double> loadings)
    {
        double value = 0;
        for (int i = 0; i < loadings.Length; i++)
        {
            double reach = Reach(loadings[i], i);
            double beyond = Math.Max(0, reach - _knee);
            value += (reach - (beyond * beyond / (2 * (_concavity - _knee)))) / curvatures[i];
        }

        return Strength * Strength * value;
    }

    public override void Weights(ReadOnlySpan<double> loadings, Span<double> destination)
    {
        for (int i = 0; i < loadings.Length; i++)
        {
            destination[i] = Strength * Math.Min(1, (_concavity - Reach(loadings[i], i)) / (_concavity - _knee));
        }
    }

    private double Reach(double loading, int index) => Math.Min(_concavity, Math.Abs(loading) * curvatures[index] / Strength);
}
