using MathNet.Numerics;
using SymTensorFast.Data;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// Draws responses that keep their tie to the covariates and confounds, and lose any other to the matrices. All those
/// stay as they are, so whatever ties them together is kept exactly.
/// </summary>
internal abstract class NullResponses(ExchangePools pools)
{
    /// <summary>The logarithm of the number of different draws.</summary>
    public virtual double LogArrangements => pools.Pools.Sum(pool => SpecialFunctions.FactorialLn(pool.Length));

    protected ExchangePools Pools => pools;

    /// <param name="family">The distribution of the response.</param>
    /// <param name="problem">The responses, with the covariates-only fit to all of them.</param>
    /// <param name="pools">Who may trade with whom.</param>
    /// <param name="seed">Its first stream is used here; draws take the later ones.</param>
    public static NullResponses For(Family family, TrainingProblem problem, ExchangePools pools, long seed)
    {
        if (family is Family.Gaussian or Family.Gamma or Family.InverseGaussian)
        {
            double[] predictors = pools.Level(problem.NullPredictors());
            return new ResidualPermutation(problem, predictors, onLogScale: family != Family.Gaussian, pools);
        }

        SeededRandom random = Streams.Of(seed, Streams.Purpose.Permutation, 0);
        return new ConditionalPermutation(problem.Data, NullModel.Of(problem, pools), pools, random);
    }

    public abstract double[] Draw(SeededRandom random);
}
