namespace SymTensorFast.Reporting;

/// <summary>
/// A pair of regions, counted from 0 with the lower first, and its entry in one output's symmetric coefficients.
/// </summary>
internal sealed record Edge(int Region1, int Region2, double Coefficient, int Output)
{
    /// <summary>The pairs whose coefficient is not zero, largest magnitude first. Only symmetric matrices have edges.</summary>
    public static Edge[] Of(RegressionModel model)
    {
        var edges = new List<Edge>();
        for (int output = 0, regions = model.Dimensions[0]; output < model.Outputs && model.Layout.IsTriangle; output++)
        {
            double[] matrix = model.LinearParts[output].ToCoefficients();
            for (int first = 0; first < regions; first++)
            {
                for (int second = first + 1; second < regions; second++)
                {
                    if ((matrix[(first * regions) + second]
                        + matrix[(second * regions) + first]) / 2 is not 0 and double coefficient)
                    {
                        edges.Add(new Edge(first, second, coefficient, output));
                    }
                }
            }
        }

        return [.. edges.Order(
            Comparer<Edge>.Create((one, other) => Math.Abs(other.Coefficient).CompareTo(Math.Abs(one.Coefficient))))];
    }
}
