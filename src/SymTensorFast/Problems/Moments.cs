using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Problems;

/// <summary>What a fit needs to know of the training matrices before it starts. All rows are packed and padded.</summary>
/// <param name="Loadings">
/// Row k is Σ weight × column k × matrix: how each entry depends on that covariate or confound. Row 0, the intercept's, is
/// the mean of the entries that are present. A covariate's row is of matrices that are rid of the confounds.
/// </param>
/// <param name="Spread">Σ weight × |matrix - mean|², over all entries of the full matrix.</param>
internal sealed record Moments(double[][] Loadings, double Spread)
{
    public static Moments None { get; } = new([[]], 0);

    public double[] Mean => Loadings[0];

    public static Moments Of(TrainingProblem problem, Worker worker)
    {
        (double[][] loadings, double[] squares) = new MomentSum(problem.Stack, problem.Weights, problem.Columns).Compute(worker);
        problem.Layout.Weigh(squares);
        return WithoutConfounds(problem, loadings, TensorPrimitives.Sum<double>(squares));
    }

    /// <summary>From Σ weight × column × matrix for every column, and the spread of the matrices as they are.</summary>
    public static Moments WithoutConfounds(TrainingProblem problem, double[][] loadings, double spread)
    {
        for (int confound = problem.Basis.Count; confound < loadings.Length; confound++)
        {
            double[] slopes = loadings[confound];
            double[] weighted = [.. problem.Columns[confound].Zip(problem.Weights, (value, weight) => value * weight)];
            for (int k = 1; k < problem.Basis.Count; k++)
            {
                double correlation = TensorPrimitives.Dot<double>(weighted, problem.Columns[k]);
                TensorPrimitives.MultiplyAdd(slopes, -correlation, loadings[k], loadings[k]);
            }

            spread -= problem.Layout.Squares(slopes);
        }

        return new Moments(loadings, spread);
    }
}
