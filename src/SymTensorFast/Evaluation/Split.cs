using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;

namespace SymTensorFast.Evaluation;

/// <summary>Some subjects to learn from and others to predict, with only the covariates that the former can tell apart.</summary>
internal sealed class Split
{
    public Split(Dataset data, int[] training, int[] heldOut)
    {
        Training = data.Select(training);
        HeldOut = data.Select(heldOut.Length > 0 ? heldOut : training);

        // A site that is held out whole leaves its indicator constant.
        double[] equal = [.. Enumerable.Repeat(1.0 / training.Length, training.Length)];
        UnusedCovariates = [.. new CovariateBasis(Training.Covariates, equal).Redundant];
        if (UnusedCovariates.Length > 0)
        {
            (Training, HeldOut) = (WithoutUnused(Training), WithoutUnused(HeldOut));
        }
    }

    public Dataset Training { get; }

    /// <summary>The training subjects again, if there are no others.</summary>
    public Dataset HeldOut { get; }

    public int[] UnusedCovariates { get; }

    public double[] PredictFromCovariates(Family family, Worker worker)
    {
        var outcome = new Outcome(Training, Likelihood.Of(family), worker);
        return Predict(outcome.Likelihood, outcome.Basis.ToOriginal(outcome.NullEffects), new double[HeldOut.Subjects]);
    }

    /// <summary>The held-out subjects' expected responses.</summary>
    /// <param name="likelihood">Gives the link.</param>
    /// <param name="effects">The intercept, then one a covariate.</param>
    /// <param name="terms">What each subject's matrix adds to the linear predictor.</param>
    public double[] Predict(Likelihood likelihood, double[] effects, double[] terms)
    {
        int width = HeldOut.CovariateCount;
        return [.. terms.Select((term, subject) => likelihood.Mean(
            term + effects[0] + (HeldOut.Offset?[subject] ?? 0)
            + Enumerable.Range(0, width).Sum(k => effects[k + 1] * HeldOut.Covariates[(subject * width) + k])))];
    }

    private Dataset WithoutUnused(Dataset data)
    {
        return new Dataset(
            data.Matrices, data.Response, [.. data.Covariates.Where(IsUsed)], data.Weights, data.Offset, [.. data.CovariateNames.Where(IsUsed)]);

        bool IsUsed<T>(T _, int index) => !UnusedCovariates.Contains(index % data.CovariateCount);
    }
}
