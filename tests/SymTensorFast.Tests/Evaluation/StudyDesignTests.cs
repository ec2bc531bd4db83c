using MathNet.Numerics.Statistics;
using SymTensorFast.Calibration;
using SymTensorFast.Evaluation;

namespace SymTensorFast.Tests.Evaluation;

public class StudyDesignTests
{
    private static readonly EvaluationOptions Quick =
        new() { Folds = 3, Baselines = Baselines.None, Tuning = new() { Rank = 1, Folds = 3, Shrinkages = [0.3] } };

    [Theory]
    [InlineData(Family.Gaussian, Metric.Correlation, 0, 10)]
    [InlineData(Family.Gaussian, Metric.Correlation, 0, 40)]
    [InlineData(Family.Poisson, Metric.Correlation, 0, 10)]
    [InlineData(Family.InverseGaussian, Metric.Correlation, 0, 10)]
    [InlineData(Family.Binomial, Metric.Auc, 0.5, 40)]
    [InlineData(Family.Ordinal, Metric.Auc, 0.5, 10)]
    [InlineData(Family.Ordinal, Metric.Concordance, 0.5, 10)]
    [InlineData(Family.Cox, Metric.Concordance, 0.5, 10)]
    public void A_model_of_the_mean_scores_exactly_as_chance_does(Family family, Metric metric, double chance, int folds)
    {
        using Cohort cohort = new Scenario(family) { Subjects = family == Family.Ordinal ? 100 : 40 }.Draw(1);
        CrossValidationOptions empty = Quick.Tuning with { Family = family, Penalties = [1e6] };
        EvaluationResult result = Evaluate(cohort.Data, Quick with { Folds = folds, Tuning = empty });

        Assert.Equal(chance, result.Model.Score(metric).Value, 1e-12);
        Assert.Equal(chance, result.CovariatesOnly.Score(metric).Value, 1e-12);
    }

    [Fact]
    public void R_is_taken_about_each_folds_training_mean()
    {
        using Cohort cohort = new Scenario { Signal = 1 }.Draw(2);
        EvaluationResult result = Evaluate(cohort.Data, Quick);
        IEnumerable<double> lifts = result.Model.Predictions.Zip(
            result.Folds, (predicted, fold) => predicted - cohort.Response.Where((_, i) => result.Folds[i] != fold).Average());

        Assert.Equal(Correlation.Pearson(cohort.Response, lifts), result.Model.Score(Metric.Correlation).Value, 1e-12);
    }

    /// <summary>Against survival::concordance, with the folds as strata.</summary>
    [Fact]
    public void A_Cox_model_is_scored_within_folds()
    {
        using var study = new PortableStudy();
        int[] folds = [.. Enumerable.Range(1, PortableStudy.Subjects).Select(number => number % 3)];
        double[] times = study.Data(Family.Cox).Response;
        double[] scores = new SurvivalScorecard(times, study.FirstEdge, folds).Score();
        double[] shifted = new SurvivalScorecard(times, [.. study.FirstEdge.Zip(folds, (x, k) => x + (9 * k))], folds).Score();

        Assert.Equal(0.64591, scores[(int)Metric.Concordance], 1e-5);
        Assert.Equal(scores[(int)Metric.Deviance], shifted[(int)Metric.Deviance], 1e-10);
    }

    [Fact]
    public void A_Cox_models_deviance_is_that_of_its_folds_and_lies_within_its_interval()
    {
        using Cohort cohort = new Scenario(Family.Cox) { Signal = 1, Subjects = 300 }.Draw(1);
        Cohort tied = cohort with { Response = Array.ConvertAll(cohort.Response, time => Math.Round(time, 2)) };
        EvaluationResult result = Evaluate(tied.Data, Quick with { Tuning = Quick.Tuning with { Family = Family.Cox } });
        Estimate deviance = result.Model.Score(Metric.Deviance);

        Assert.Equal(result.Folds.Average(fold => result.Model.FoldErrors[fold]), deviance.Value, 1e-10);
        Assert.InRange((deviance.Value - deviance.Lower) / (deviance.Upper - deviance.Lower), 0.1, 0.9);
    }

    [Fact]
    public void Given_folds_are_followed_and_may_not_divide_a_group()
    {
        using Cohort cohort = new Scenario { Signal = 1 }.Draw(3);
        int[] sites = [.. Enumerable.Range(0, 100).Select(subject => subject % 4 * -10)];
        EvaluationOptions options = Quick with { FoldLabels = sites, Permutations = 4 };
        EvaluationResult result = Evaluate(cohort.Data, options);
        CrossValidationOptions paired = Quick.Tuning with { Groups = [.. sites.Select((_, subject) => subject / 2)] };

        Assert.Equal(sites.Select(site => 3 + (site / 10)), result.Folds);
        Assert.Equal(cohort.Response.Where((_, i) => sites[i] != 0).Average(), result.CovariatesOnly.Predictions[0], 1e-12);
        Assert.Equal(0.2, result.PValue);
        Assert.All(
            [options with { Tuning = paired }, options with { Repeats = 2 }, options with { FoldLabels = new int[100] }],
            bad => Assert.Equal(
                InputProblem.InvalidFolds, Assert.Throws<InputException>(() => Evaluate(cohort.Data, bad)).Problem));
    }

    [Fact]
    public void Each_level_is_scored_apart_or_says_why_not()
    {
        using Cohort cohort = new Scenario(Family.Binomial) { Signal = 1.5 }.Draw(4);
        int[] levels = [.. cohort.Response.Select((y, i) => i switch { < 50 => 0, < 53 => 1, _ => y == 1 ? 2 : -1 })];
        EvaluationResult result =
            Evaluate(cohort.Data, Quick with { Levels = levels, Tuning = Quick.Tuning with { Family = Family.Binomial } });
        double error = Enumerable.Range(0, 50).Average(i => Math.Pow(cohort.Response[i] - result.Model.Predictions[i], 2));

        Assert.Equal([null, "too few subjects", "one class"], result.ByLevel.Select(level => level.Note));
        Assert.Equal(error, result.ByLevel[0].Score(Metric.MeanSquaredError).Value, 1e-12);
        Assert.Equal([false, true, true], result.ByLevel.Select(level => double.IsNaN(level.Score(Metric.Auc).Value)));
    }

    [Theory]
    [InlineData(Family.Gaussian, Metric.RSquared, 0)]
    [InlineData(Family.Binomial, Metric.Auc, 0.5)]
    public void What_a_confound_explains_is_lost_to_every_contender_and_a_true_signal_survives(
        Family family, Metric metric, double chance)
    {
        var site = new Scenario(family) { Confounded = true, Subjects = 400 };
        using Cohort spurious = site.Draw(5), real = (site with { Signal = 1.5 }).Draw(5);
        EvaluationOptions options = new() { Folds = 3, Tuning = Quick.Tuning with { Family = family } };
        EvaluationResult blind = Evaluate(new Dataset(spurious.Matrices, spurious.Response), options);
        EvaluationResult removed = Evaluate(spurious.Data.WithConfounds(1), options);
        EvaluationResult kept = Evaluate(real.Data.WithConfounds(1), options with { Permutations = 9 });

        Assert.All(Scores(blind).Concat(Scores(kept)), score => Assert.InRange(score, chance + 0.2, 1));
        Assert.All(Scores(removed), score => Assert.Equal(chance, score, 0.05));
        Assert.Equal(0.1, kept.PValue);

        IEnumerable<double> Scores(EvaluationResult result) =>
            new[] { result.Model, result.Ridge, result.Lasso, result.Cpm }.Select(one => one.Score(metric).Value);
    }

    [Fact]
    public void Sizes_and_transforms_are_chosen_in_each_fold_and_the_rivals_get_the_same_transform()
    {
        var random = new Random(1);
        using var counts = new SymmetricStack(120, 6);
        double[] response = new double[120];
        for (int subject = 0; subject < 120; subject++)
        {
            double[] logs = [.. Enumerable.Range(0, 36).Select(_ => 4 * random.NextDouble())];
            double Edge(int row, int column) => logs[(row * 6) + column] + logs[(column * 6) + row];
            counts.SetMatrix(subject, [.. logs.Select((_, entry) => Math.Exp(Edge(entry / 6, entry % 6)) - 1)]);
            response[subject] = Edge(0, 1) + Edge(0, 2) + Edge(1, 2) + random.NextDouble();
        }

        var data = new Dataset(counts, response);
        CrossValidationOptions auto = Quick.Tuning with { Transform = Transform.Auto, Sizes = [2, 3], Shrinkages = [0.01] };
        EvaluationResult chosen = Evaluate(data, new() { Folds = 3, Tuning = auto });
        EvaluationResult given = Evaluate(data, new() { Folds = 3, Tuning = auto with { Transform = Transform.Log1p } });
        int[] training = [.. Enumerable.Range(0, 120).Where(subject => chosen.Folds[subject] != chosen.Folds[0])];
        double[] own = new double[120];
        TensorRegression.CrossValidate(data.Select(training), auto, null, TestContext.Current.CancellationToken)
            .Model.Predict(counts, [], own);

        Assert.Equal(own[0], chosen.Model.Predictions[0], 1e-9);
        Assert.Equal(3, chosen.Model.Edges);
        Assert.Equal(given.Lasso.Predictions, chosen.Lasso.Predictions);
        Assert.All([chosen.Ridge, chosen.Lasso], rival => Assert.InRange(rival.Score(Metric.RSquared).Value, 0.95, 1));
    }

    [Fact]
    public void Under_BIC_the_outer_folds_and_the_rivals_stay_as_they_are()
    {
        using Cohort cohort = new Scenario { Signal = 1 }.Draw(6);
        EvaluationResult bic = Evaluate(cohort.Data, Quick with { Tuning = Quick.Tuning with { Criterion = Criterion.Bic } });
        Assert.Equal(Evaluate(cohort.Data, Quick).Ridge.Predictions, bic.Ridge.Predictions);
        Assert.InRange(bic.Model.Score(Metric.RSquared).Value, 0.2, 0.6);
    }

    [Fact]
    public void Family_wise_p_values_compare_each_gain_with_the_largest_of_every_permutation()
    {
        EvaluationResult[] results = [Gains(0.5, [0.1, 0.2, 0.6]), Gains(0.25, [0.3, 0.1, 0]), Gains(0.15, [0, 0, 0])];
        Assert.Equal([0.5, 0.75, 1], NestedCrossValidation.FamilywisePValues(results));
        Assert.Throws<InputException>(() => NestedCrossValidation.FamilywisePValues([results[0], Gains(1, [0])]));

        static EvaluationResult Gains(double gain, double[] permuted) =>
            new(null, null, null) { Gain = gain, PermutedGains = permuted, PValue = 1, Folds = new int[10] };
    }

    private static EvaluationResult Evaluate(Dataset data, EvaluationOptions options) =>
        NestedCrossValidation.Evaluate(data, options, null, TestContext.Current.CancellationToken);
}
