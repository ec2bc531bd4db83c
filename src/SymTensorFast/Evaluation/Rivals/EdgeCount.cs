using SymTensorFast.Data;

namespace SymTensorFast.Evaluation;

/// <summary>Counts edges alike for every contender: a pair of regions once, and the diagonal not at all.</summary>
internal static class EdgeCount
{
    /// <param name="layout">That of the matrices.</param>
    /// <param name="entries">Places in a packed row. They may repeat.</param>
    public static int Of(Layout layout, IEnumerable<int> entries)
    {
        double[] copies = new double[layout.PaddedLength];
        foreach (int entry in entries)
        {
            copies[entry] = 1;
        }

        layout.Weigh(copies);
        return copies.Count(count => count > (layout.IsSymmetric ? 1 : 0));
    }

    public static int Of(Layout layout, IEnumerable<SparseEdges> sets) => Of(layout, sets.SelectMany(set => set.Edges));

    public static int Of(RegressionModel model)
    {
        double[] packed = new double[model.Layout.PaddedLength];
        List<int> used = [];
        foreach (TensorModel part in model.LinearParts)
        {
            model.Layout.Fold(part.ToCoefficients(), packed);
            used.AddRange(Enumerable.Range(0, model.Layout.Length).Where(entry => packed[entry] != 0));
        }

        return Of(model.Layout, used);
    }
}
