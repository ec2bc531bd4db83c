using SymTensorFast.Data;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Draws responses that keep their tie to the covariates and lose any other to the matrices. The matrices and covariates
/// stay as they are, so whatever ties those two together is kept exactly.
/// </summary>
internal abstract class NullResponses(ExchangePools pools)
{
    protected ExchangePools Pools => pools;

    /// <param name="family">The distribution of the response.</param>
    /// <param name="problem">The responses, with the covariates-only fit to all of them.</param>
    /// <param name="pools">Who may trade with whom.</param>
    /// <param name="seed">Its first stream is used here; draws take the later ones.</param>
    public static NullResponses For(Family family, TrainingProblem problem, ExchangePools pools, long seed)
    {
        double[] predictors = pools.Level(problem.NullPredictors());
        return family is Family.Gaussian or Family.Gamma
            ? new ResidualPermutation(problem.Response, predictors, onLogScale: family == Family.Gamma, pools)
            : new ConditionalPermutation(problem, predictors, pools, Streams.Of(seed, Streams.Purpose.Permutation, 0));
    }

    public abstract double[] Draw(SeededRandom random);
}
