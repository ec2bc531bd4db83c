namespace SymTensorFast.Evaluation;

/// <summary>Some entries of the packed matrix, with a coefficient each.</summary>
internal sealed record SparseEdges(int[] Edges, double[] Coefficients)
{
    public static SparseEdges NonZero(IReadOnlyList<int> edges, double[] coefficients)
    {
        int[] kept = [.. Enumerable.Range(0, coefficients.Length).Where(k => coefficients[k] != 0)];
        return new(Array.ConvertAll(kept, k => edges[k]), Array.ConvertAll(kept, k => coefficients[k]));
    }
}
