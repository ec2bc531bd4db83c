using System.Numerics.Tensors;

namespace SymTensorFast.Problems;

/// <summary>
/// The intercept and covariates, made orthonormal under the subjects' weights, so that their scales and correlations
/// never reach a solver. Column 0 is all ones.
/// </summary>
internal sealed class CovariateBasis
{
    /// <summary>A covariate adds nothing if the earlier ones leave less than this share of its norm.</summary>
    private const double CollinearityTolerance = 1e-9;

    /// <summary>For each column, its multiples of the intercept and of each covariate as given.</summary>
    private readonly List<double[]> _recipes = [];

    /// <param name="covariates">Row-major, one row a subject.</param>
    /// <param name="weights">One a subject, summing to 1.</param>
    /// <param name="used">Which of the covariates to take; null for all.</param>
    public CovariateBasis(double[] covariates, double[] weights, Range? used = null)
    {
        int width = covariates.Length / weights.Length;
        (int first, int count) = (used ?? Range.All).GetOffsetAndLength(width);
        double[] ones = new double[weights.Length];
        double[] recipe = new double[width + 1];
        double[] weighted = new double[weights.Length];
        Array.Fill(ones, 1);
        recipe[0] = 1;
        Columns.Add(ones);
        _recipes.Add(recipe);
        for (int covariate = first; covariate < first + count; covariate++)
        {
            double[] column = new double[weights.Length];
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = covariates[(i * width) + covariate];
            }

            recipe = new double[width + 1];
            recipe[covariate + 1] = 1;
            if (!TryAdd(column, recipe, weights, weighted))
            {
                Redundant.Add(covariate);
            }
        }
    }

    public List<double[]> Columns { get; } = [];

    public int Count => Columns.Count;

    /// <summary>Covariates that were left out as constant or collinear; their effects are 0.</summary>
    public List<int> Redundant { get; } = [];

    /// <summary>destination += scale × Σ effects[k] × column k.</summary>
    public void AddTo(ReadOnlySpan<double> effects, double scale, Span<double> destination)
    {
        for (int k = 0; k < Count; k++)
        {
            TensorPrimitives.MultiplyAdd(Columns[k], scale * effects[k], destination, destination);
        }
    }

    /// <summary>The intercept, then one effect a covariate as given.</summary>
    public double[] ToOriginal(ReadOnlySpan<double> effects)
    {
        double[] original = new double[_recipes[0].Length];
        for (int k = 0; k < Count; k++)
        {
            TensorPrimitives.MultiplyAdd(_recipes[k], effects[k], original, original);
        }

        return original;
    }

    private bool TryAdd(double[] column, double[] recipe, double[] weights, double[] weighted)
    {
        double before = Math.Sqrt(Inner(column, column));

        // Gram-Schmidt loses orthogonality in one round, and not in two.
        for (int k = 0; k < 2 * Count; k++)
        {
            double share = Inner(column, Columns[k % Count]);
            TensorPrimitives.MultiplyAdd(Columns[k % Count], -share, column, column);
            TensorPrimitives.MultiplyAdd(_recipes[k % Count], -share, recipe, recipe);
        }

        double after = Math.Sqrt(Inner(column, column));
        if (after <= CollinearityTolerance * before)
        {
            return false;
        }

        TensorPrimitives.Divide(column, after, column);
        TensorPrimitives.Divide(recipe, after, recipe);
        Columns.Add(column);
        _recipes.Add(recipe);
        return true;

        double Inner(double[] left, double[] right)
        {
            TensorPrimitives.Multiply<double>(left, weights, weighted);
            return TensorPrimitives.Dot<double>(weighted, right);
        }
    }
}
