namespace SymTensorFast.Calibration;

/// <summary>Each check gives the least p-value that one simulated study would report.</summary>
internal static class Checks
{
    private const int Outcomes = 4;

    public static double Permutation(Cohort cohort, CrossValidationOptions options) =>
        Evaluate(cohort.Data, options).PValue!.Value;

    public static double WithoutGroups(Cohort cohort, CrossValidationOptions options) =>
        Permutation(cohort, options with { Groups = null });

    /// <summary>Several outcomes, each the response with as much noise again.</summary>
    public static double Familywise(Cohort cohort, CrossValidationOptions options)
    {
        var noise = new MathNet.Numerics.Distributions.Normal(new Random(~(int)options.Seed));
        EvaluationResult[] results =
        [
            .. Enumerable.Range(0, Outcomes)
                .Select(_ => cohort with { Response = Array.ConvertAll(cohort.Response, y => y + noise.Sample()) })
                .Select(outcome => Evaluate(outcome.Data, options)),
        ];
        return NestedCrossValidation.FamilywisePValues(results).Min();
    }

    /// <summary>The penalty is so small that there are three sub-networks to test, even where nothing is to be found.</summary>
    public static double Confirming(Cohort cohort, CrossValidationOptions options)
    {
        (int[] training, int[] aside) = Confirmation.SetAside(cohort.Data, 0.3, options);
        var fit = new FitOptions { Family = options.Family, Rank = 3, Penalty = 1e-3, Shrinkage = 0.3, MaxThreads = 1 };
        RegressionModel model = TensorRegression.Fit(cohort.Data.Select(training), fit).Model;
        int[]? groups = cohort.Groups is { } all ? Array.ConvertAll(aside, subject => all[subject]) : null;
        return Confirmation.Test(model, cohort.Data.Select(aside), groups).Components
            .Select(test => test.HolmPValue)
            .Where(double.IsFinite)
            .Append(1)
            .Min();
    }

    private static EvaluationResult Evaluate(Dataset data, CrossValidationOptions options) =>
        NestedCrossValidation.Evaluate(
            data, new() { Tuning = options, Folds = 3, Permutations = 19, Baselines = Baselines.None });
}
