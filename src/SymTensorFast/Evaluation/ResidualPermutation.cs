using SymTensorFast.Data;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Freedman and Lane's scheme for a continuous response: rearrange the covariates-only residuals, and add the fit back.
/// Without covariates they are shuffled, which is exact. With some, whose noise may differ, their signs are flipped.
/// </summary>
/// <param name="problem">The responses and covariates.</param>
/// <param name="predictors">The covariates-only linear predictors.</param>
/// <param name="onLogScale">For a positive response, whose residual is its ratio to its mean.</param>
/// <param name="pools">Who may trade with whom.</param>
internal sealed class ResidualPermutation(TrainingProblem problem, double[] predictors, bool onLogScale, ExchangePools pools)
    : NullResponses(pools)
{
    private readonly SignFlips? _flips = problem.Basis.Count > 1 ? new SignFlips(pools) : null;

    public override double LogArrangements => _flips?.LogArrangements ?? base.LogArrangements;

    public override double[] Draw(SeededRandom random)
    {
        double[] residuals = [.. problem.Response.Zip(predictors, (y, eta) => (onLogScale ? Math.Log(y) : y) - eta)];
        if (_flips is null)
        {
            Shuffle(residuals, random);
        }
        else
        {
            _flips.Apply(residuals, random);
        }

        return [.. residuals.Zip(predictors, (residual, eta) => onLogScale ? Math.Exp(eta + residual) : eta + residual)];
    }

    private void Shuffle(double[] residuals, SeededRandom random)
    {
        foreach (int[][] pool in Pools.Pools)
        {
            for (int last = pool.Length - 1; last > 0; last--)
            {
                Pools.Swap(residuals, pool[last], pool[random.Next(last + 1)]);
            }
        }
    }
}
