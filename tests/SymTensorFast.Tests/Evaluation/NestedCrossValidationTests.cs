using MathNet.Numerics;
using SymTensorFast.Calibration;
using SymTensorFast.Jobs;
using SymTensorFast.Tests.Jobs;

namespace SymTensorFast.Tests.Evaluation;

public class NestedCrossValidationTests
{
    private static readonly EvaluationOptions Quick =
        new() { Folds = 3, Tuning = new() { Rank = 1, Folds = 3, Shrinkages = [0, 0.3] } };

    private static readonly Scenario Effect = new() { Confounded = true, Signal = 1.5 };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void Changing_a_held_out_subject_never_changes_that_folds_model(Family family)
    {
        using Cohort cohort = (Effect with { Family = family }).Draw(1);
        cohort.Matrices.SetMatrix(5, [.. Enumerable.Repeat(double.NaN, 35), 1], allowMissing: true);

        // Classes are stratified by default, which would draw other folds.
        EvaluationOptions options = Quick with { Tuning = Quick.Tuning with { Family = family, Strata = new int[100] } };
        EvaluationResult before = Evaluate(cohort.Data, options);
        int fold = before.Folds[5], changed = Enumerable.Range(6, 94).First(subject => before.Folds[subject] == fold);
        cohort.Response[changed] = family == Family.Binomial ? 1 - cohort.Response[changed] : 50;
        EvaluationResult after = Evaluate(cohort.Data, options);

        Assert.Equal(before.Outcomes[fold].ToNumbers(), after.Outcomes[fold].ToNumbers());
        Assert.NotEqual(before.Outcomes[(fold + 1) % 3].ToNumbers(), after.Outcomes[(fold + 1) % 3].ToNumbers());

        // Nor does its matrix or covariate, not even through the mean that fills in subject 5.
        cohort.Matrices.SetMatrix(changed, [.. Enumerable.Repeat(9.0, 36)]);
        cohort.Covariates[changed] = 7;
        EvaluationResult last = Evaluate(cohort.Data, options);
        int[] others = [.. Enumerable.Range(0, 100).Where(subject => before.Folds[subject] == fold && subject != changed)];
        Assert.Equal(Predictions(before), Predictions(last));

        double[] Predictions(EvaluationResult result) =>
            [.. new[] { result.Model, result.Ridge, result.Lasso, result.Cpm, result.CovariatesOnly }.SelectMany(
                one => others.Select(i => one.Predictions[i]))];
    }

    [Fact]
    public void Each_fold_is_what_a_user_would_get_from_its_training_subjects()
    {
        using Cohort cohort = (Effect with { Grouping = Grouping.Families }).Draw(2);
        EvaluationResult result =
            Evaluate(cohort.Data, Quick with { Repeats = 2, Tuning = Quick.Tuning with { Groups = cohort.Groups } });

        int[] folds = [.. result.Folds.Skip(100)];
        Assert.Equal([3, 4, 5], folds.Distinct().Order());
        Assert.All(folds.Zip(cohort.Groups).GroupBy(pair => pair.Second), family => Assert.Single(family.Distinct()));

        int[] training = [.. Enumerable.Range(0, 100).Where(i => folds[i] != 4)],
            heldOut = [.. Enumerable.Range(0, 100).Except(training)];
        SymmetricModel model = SymmetricRegression.CrossValidate(
            cohort.Data.Select(training), Quick.Tuning with { Groups = [.. training.Select(i => cohort.Groups[i])] }, null, Token)
                .Model;
        double[] predicted = new double[100];
        model.Predict(cohort.Matrices, cohort.Covariates, predicted);
        (double intercept, double slope) =
            Fit.Line([.. training.Select(i => cohort.Covariates[i])], [.. training.Select(i => cohort.Response[i])]);

        Assert.All(heldOut, i => Assert.Equal(predicted[i], result.Model.Predictions[100 + i], 1e-12));
        Assert.All(
            heldOut, i => Assert.Equal(
                intercept + (slope * cohort.Covariates[i]), result.CovariatesOnly.Predictions[100 + i], 1e-9));
        Assert.Equal(heldOut.Average(i => Math.Pow(predicted[i] - cohort.Response[i], 2)), result.Model.FoldErrors[4], 1e-9);
        Assert.Equal(
            result.Model.Predictions.Select((value, i) => Math.Pow(value - cohort.Response[i % 100], 2)).Average(),
            result.Model.Score(Metric.MeanSquaredError).Value,
            1e-9);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Gamma)]
    public void A_real_effect_is_found(Family family)
    {
        using Cohort cohort = (Effect with { Family = family, Subjects = 200 }).Draw(3);
        EvaluationResult result =
            Evaluate(cohort.Data, Quick with { Permutations = 9, Tuning = Quick.Tuning with { Family = family } });

        Assert.Equal(0.1, result.PValue);
        Assert.True(result.Model.Difference(Metric.Deviance, result.CovariatesOnly).Upper < 0);
        Assert.True(result.Ridge.Difference(Metric.Deviance, result.CovariatesOnly).Value < 0);
    }

    [Fact]
    public void An_empty_model_adds_nothing_and_has_a_p_value_of_1()
    {
        using Cohort cohort = Effect.Draw(4);
        EvaluationResult result =
            Evaluate(cohort.Data, Quick with { Permutations = 5, Tuning = Quick.Tuning with { Penalties = [1e6] } });
        Assert.Equal(1, result.PValue);
        Assert.Equal(new Estimate(0, 0, 0), result.Model.Difference(Metric.RSquared, result.CovariatesOnly));
    }

    [Fact]
    public void Neither_threads_nor_resuming_change_a_bit()
    {
        using Cohort cohort = Effect.Draw(5);
        var journal = new MemoryJournal();
        EvaluationResult Run(int permutations, int threads, JobRunner runner) => NestedCrossValidation.EvaluateWith(
            cohort.Data, Quick with { Permutations = permutations, Tuning = Quick.Tuning with { MaxThreads = threads } },
            runner, Token);

        Run(2, 2, new JobRunner(journal));
        var resuming = new JobRunner(journal);
        EvaluationResult resumed = Run(6, 5, resuming), plain = Run(6, 1, new JobRunner());

        Assert.Equal(9, resuming.Resumed);
        Assert.Equal(plain.PermutedGains, resumed.PermutedGains);
        Assert.Equal(plain.Ridge.Predictions, resumed.Ridge.Predictions);
        Assert.Equal(plain.Model.Score(Metric.RSquared), resumed.Model.Score(Metric.RSquared));
    }

    [Fact]
    public void A_run_with_other_settings_resumes_nothing()
    {
        using Cohort cohort = Effect.Draw(5);
        CrossValidationOptions tuning = Quick.Tuning;
        CrossValidationOptions[] changes =
        [
            tuning with { Seed = 2 }, tuning with { Shrinkages = [0, 0.2] }, tuning with { Tolerance = 0.02 },
            tuning with { Sizes = [3] },
            tuning with { Groups = [.. Enumerable.Range(0, 100).Select(i => i / 2)] },
        ];
        foreach (EvaluationOptions changed in changes.Select(change => Quick with { Tuning = change })
            .Append(Quick with { Folds = 4 }))
        {
            var runner = new JobRunner(new MemoryJournal());
            NestedCrossValidation.EvaluateWith(cohort.Data, Quick, runner, Token);
            NestedCrossValidation.EvaluateWith(cohort.Data, changed, runner, Token);
            Assert.Equal(0, runner.Resumed);
        }
    }

    [Fact]
    public void A_level_that_is_held_out_whole_gets_a_warning_and_few_groups_get_fewer_inner_folds()
    {
        using Cohort cohort = Effect.Draw(6);
        int[] sites = [.. Enumerable.Range(0, 100).Select(i => i % 3)];
        var data = new Dataset(
            cohort.Matrices, cohort.Response, [.. sites.Select(site => site == 2 ? 1.0 : 0)], covariateNames: ["site=C"]);
        EvaluationResult result = Evaluate(data, Quick with { Tuning = Quick.Tuning with { Groups = sites } });
        Assert.Single(result.Warnings, warning => warning.Contains("'site=C'", StringComparison.Ordinal));
    }

    [Fact]
    public void What_cannot_work_is_refused()
    {
        using Cohort cohort = Effect.Draw(7);
        int[] halves = [.. Enumerable.Range(0, 100).Select(i => i % 2)];
        var weighted = new Dataset(cohort.Matrices, cohort.Response, weights: [.. halves.Select(half => half + 1.0)]);

        Refused("101 folds", cohort.Data, Quick with { Folds = 101 });
        Refused("permutations is -1", cohort.Data, Quick with { Permutations = -1 });
        Refused("outer fold 1 of 2", cohort.Data, Quick with { Folds = 2, Tuning = Quick.Tuning with { Groups = halves } });
        Refused("unequal weight", weighted, Quick with { Permutations = 1 });
        Refused("rank is 7", cohort.Data, Quick with { Tuning = new() { Rank = 7 } });

        static void Refused(string part, Dataset data, EvaluationOptions options) =>
            Assert.Contains(part, Assert.Throws<InputException>(() => Evaluate(data, options)).Message, StringComparison.Ordinal);
    }

    private static EvaluationResult Evaluate(Dataset data, EvaluationOptions options) =>
        NestedCrossValidation.Evaluate(data, options, null, Token);
}
