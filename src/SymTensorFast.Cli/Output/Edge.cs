namespace SymTensorFast.Cli.Output;

/// <summary>A pair of regions, counted from 0 with the lower first, and its entry in the coefficient matrix.</summary>
internal sealed record Edge(int Region1, int Region2, double Coefficient)
{
    /// <summary>The pairs whose coefficient is not zero, largest magnitude first.</summary>
    public static Edge[] Of(SymmetricModel model)
    {
        var edges = new List<Edge>();
        for (int first = 0; first < model.Regions; first++)
        {
            for (int second = first + 1; second < model.Regions; second++)
            {
                if (model.Coefficient(first, second) is not 0 and double coefficient)
                {
                    edges.Add(new Edge(first, second, coefficient));
                }
            }
        }

        return [.. edges.Order(Comparer<Edge>.Create((one, other) => Math.Abs(other.Coefficient).CompareTo(Math.Abs(one.Coefficient))))];
    }
}
