using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SymTensorFast.Execution;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Connectome-based predictive modelling (Shen et al. 2017): the edges that correlate with the response are summed by
/// sign, and the two sums join the covariates in an ordinary regression. Several outputs have two sums each.
/// </summary>
internal static class CpmBaseline
{
    private const double Threshold = 0.01;

    public static FoldPrediction Learn(EdgeTable table, Family family, Dataset heldOut, Worker worker)
    {
        SparseEdges[] networks = Networks(table, family, worker);
        var model = new CovariateModel(WithSums(table.Data), family, worker);
        return new(model.Predict(WithSums(heldOut), [], worker), EdgeCount.Of(table.Layout, networks));

        Dataset WithSums(Dataset data) => ExtraCovariates.Append(
            Confounds.Without(data), [.. networks.Select(network => table.Combine(data, network.Edges, network.Coefficients))]);
    }

    /// <summary>
    /// The positive and the negative edges of each output, by their partial correlation with its residuals, given the
    /// covariates and confounds.
    /// </summary>
    private static SparseEdges[] Networks(EdgeTable table, Family family, Worker worker)
    {
        var adjusted = new CovariateModel(Confounds.AsCovariates(table.Data), family, worker);
        CovariateBasis basis = adjusted.Basis;
        int freedom = Math.Max(1, table.Data.Subjects - basis.Count - 1);
        double t = StudentT.InvCDF(0, 1, freedom, 1 - (Threshold / 2));
        double least = t / Math.Sqrt(freedom + (t * t));

        double[] scales = table.ScalesBeside(basis, worker);
        double[][] residuals = Array.ConvertAll(adjusted.Scores, Standardised);
        List<SparseEdges> networks = [];
        foreach (double[] correlations in table.Sums(residuals, worker))
        {
            TensorPrimitives.Multiply(correlations, scales, correlations);
            networks.Add(Where(correlations, correlation => correlation > least));
            networks.Add(Where(correlations, correlation => correlation < -least));
        }

        return [.. networks];

        // A score is a weighted residual with its sign turned.
        double[] Standardised(double[] scores)
        {
            double variance = scores.Zip(table.Weights, (score, weight) => score * score / weight).Sum();
            return Array.ConvertAll(scores, score => -score / Math.Sqrt(variance));
        }
    }

    private static SparseEdges Where(double[] correlations, Func<double, bool> passes)
    {
        int[] edges = [.. Enumerable.Range(0, correlations.Length).Where(edge => passes(correlations[edge]))];
        return new SparseEdges(edges, Array.ConvertAll(edges, _ => 1.0));
    }
}
