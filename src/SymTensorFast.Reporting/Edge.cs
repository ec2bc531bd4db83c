namespace SymTensorFast.Reporting;

/// <summary>
/// A pair of regions, counted from 0 with the lower first, and its entry in one output's symmetric coefficients.
/// </summary>
internal sealed record Edge(int Region1, int Region2, double Coefficient, int Output)
{
    /// <summary>The pairs whose coefficient is not zero, largest magnitude first. Only symmetric matrices have edges.</summary>
    public static Edge[] Of(RegressionModel model) => model.Layout.IsTriangle
        ? Strongest(model.LinearParts.SelectMany((part, output) => In(part.ToCoefficients(), model.Dimensions[0], output)))
        : [];

    public static Edge[] Strongest(IEnumerable<Edge> edges, int most = int.MaxValue) =>
        [.. edges.OrderByDescending(edge => Math.Abs(edge.Coefficient)).Take(most)];

    /// <summary>The non-zero pairs of a full matrix, averaged over its two triangles.</summary>
    public static IEnumerable<Edge> In(double[] matrix, int regions, int output)
    {
        for (int first = 0; first < regions; first++)
        {
            for (int second = first + 1; second < regions; second++)
            {
                double mean = (matrix[(first * regions) + second] + matrix[(second * regions) + first]) / 2;
                if (mean != 0)
                {
                    yield return new Edge(first, second, mean, output);
                }
            }
        }
    }
}
