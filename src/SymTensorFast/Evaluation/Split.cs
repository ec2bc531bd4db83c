using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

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
        int predictors = data.CovariateCount - data.ConfoundCount;
        UnusedCovariates =
        [
            .. new CovariateBasis(Confounds.Without(Training).Covariates, equal).Redundant,
            .. new CovariateBasis(Confounds.Of(Training), equal).Redundant.Select(confound => predictors + confound),
        ];
        if (UnusedCovariates.Length > 0)
        {
            Training = WithoutUnused(Training);
            HeldOut = WithoutUnused(HeldOut);
        }
    }

    public Dataset Training { get; }

    /// <summary>The training subjects again, if there are no others.</summary>
    public Dataset HeldOut { get; }

    public int[] UnusedCovariates { get; }

    public double[] PredictFromCovariates(Family family, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        var problem = new TrainingProblem(Confounds.Without(Training), Likelihood.Of(family), worker.Arena);
        return Predictors.Means(Confounds.Without(HeldOut), problem, [], problem.OriginalNullEffects(), worker);
    }

    private Dataset WithoutUnused(Dataset data)
    {
        return data.With(
            covariates: [.. data.Covariates.Where(IsUsed)],
            names: [.. data.CovariateNames.Where(IsUsed)],
            confounds: data.ConfoundCount - UnusedCovariates.Count(column => column >= data.CovariateCount - data.ConfoundCount));

        bool IsUsed<T>(T _, int index) => !UnusedCovariates.Contains(index % data.CovariateCount);
    }
}
