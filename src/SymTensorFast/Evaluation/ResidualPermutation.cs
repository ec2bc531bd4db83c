using SymTensorFast.Data;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Freedman and Lane's scheme for a continuous response: shuffle the covariates-only residuals, and add the fit back.
/// </summary>
/// <param name="response">Row-major, one row a subject.</param>
/// <param name="predictors">The covariates-only linear predictors.</param>
/// <param name="onLogScale">For the gamma family, whose exchangeable residual is the ratio of the response to its mean.</param>
/// <param name="pools">Who may trade with whom.</param>
internal sealed class ResidualPermutation(double[] response, double[] predictors, bool onLogScale, ExchangePools pools)
    : NullResponses(pools)
{
    public override double[] Draw(SeededRandom random)
    {
        double[] residuals = [.. response.Zip(predictors, (y, eta) => (onLogScale ? Math.Log(y) : y) - eta)];
        foreach (int[][] pool in Pools.Pools)
        {
            for (int last = pool.Length - 1; last > 0; last--)
            {
                Pools.Swap(residuals, pool[last], pool[random.Next(last + 1)]);
            }
        }

        return [.. residuals.Zip(predictors, (residual, eta) => onLogScale ? Math.Exp(eta + residual) : eta + residual)];
    }
}
