using MathNet.Numerics.Statistics;
using SymTensorFast.Calibration;
using SymTensorFast.Data;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Tests.Evaluation;

public class PermutationTests
{
    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Gamma)]
    public void A_permuted_response_keeps_its_tie_to_the_covariate_and_loses_the_rest(Family family)
    {
        using Cohort cohort = new Scenario(family) { Confounded = true, Subjects = 2000 }.Draw(1);
        double[] permuted = Draw(cohort, family);
        double tie = Correlation.Pearson(cohort.Response, cohort.Covariates);

        Assert.Equal(tie, Correlation.Pearson(permuted, cohort.Covariates), 0.06);
        Assert.Equal(tie * tie, Correlation.Pearson(permuted, cohort.Response), 0.12);
    }

    [Theory]
    [InlineData(Family.Cox)]
    [InlineData(Family.Ordinal)]
    public void Times_and_levels_are_rearranged_and_keep_their_tie_to_the_covariate(Family family)
    {
        using Cohort cohort = new Scenario(family) { Confounded = true, Subjects = 2000 }.Draw(1);
        double[] permuted = Likelihood.Of(family).Code(cohort.Data).With(response: Draw(cohort, family)).LeadingResponse();
        double Tie(double[] one, double[] other) => Correlation.Spearman(one.Select(Math.Abs), other);

        Assert.Equal(cohort.Response.Order(), permuted.Order());
        Assert.Equal(Tie(cohort.Response, cohort.Covariates), Tie(permuted, cohort.Covariates), 0.06);
        Assert.InRange(Tie(permuted, [.. cohort.Response.Select(Math.Abs)]), 0, 0.55);
    }

    [Fact]
    public void Noise_that_grows_with_the_covariate_still_does_after_a_permutation()
    {
        using Cohort cohort = new Scenario { Confounded = true, UnequalNoise = true, Subjects = 2000 }.Draw(1);
        double Growth(double[] response) =>
            Correlation.Pearson(response.Zip(cohort.Covariates, (y, z) => Math.Abs(y - z)), cohort.Covariates);

        Assert.InRange(Growth(cohort.Response), 0.4, 0.7);
        Assert.Equal(Growth(cohort.Response), Growth(Draw(cohort, Family.Gaussian)), 0.03);
    }

    [Fact]
    public void Classes_are_arranged_as_often_as_the_covariate_makes_it_likely()
    {
        // With one case among three subjects, its chance of lying with a subject is proportional to that subject's odds.
        using var stack = new SymmetricStack(3, 1);
        using var worker = new Worker();
        var outcome = new TrainingProblem(
            new Dataset(stack, [1, 0, 0], offset: [0, Math.Log(2), Math.Log(5)]), Likelihood.Of(Family.Binomial), worker.Arena);
        var responses =
            NullResponses.For(Family.Binomial, outcome, new ExchangePools(Labels.Members(null, 3), outcome.Response), 1);
        double[][] draws = [.. Enumerable.Range(0, 4000).Select(draw => responses.Draw(new SeededRandom(2, draw)))];
        Assert.Equal([0.125, 0.25, 0.625], Enumerable.Range(0, 3).Select(i => draws.Average(y => y[i])),
            (x, y) => Math.Abs(x - y) < 0.025);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void The_scans_of_a_subject_still_share_one_response(Family family)
    {
        using Cohort cohort = new Scenario(family, Grouping.Scans) { Confounded = true }.Draw(2);
        double[] permuted = Draw(cohort, family);
        Assert.NotEqual(cohort.Response, permuted);
        Assert.All(ByGroup(cohort, permuted), scans => Assert.Single(scans.Distinct()));
    }

    [Fact]
    public void Families_move_as_wholes_and_sites_are_shuffled_within()
    {
        using Cohort families = new Scenario(Family.Poisson, Grouping.Families).Draw(3),
            sites = new Scenario(Family.Poisson, Grouping.Sites).Draw(3);
        double[] moved = Draw(families, Family.Poisson), shuffled = Draw(sites, Family.Poisson);

        Assert.NotEqual(families.Response, moved);
        Assert.Equal(Texts(ByGroup(families, families.Response)).Order(), Texts(ByGroup(families, moved)).Order());
        Assert.NotEqual(sites.Response, shuffled);
        Assert.Equal(
            Texts(ByGroup(sites, sites.Response).Select(y => y.Order())), Texts(ByGroup(sites, shuffled).Select(y => y.Order())));

        static IEnumerable<string> Texts(IEnumerable<IEnumerable<double>> groups) =>
            groups.Select(group => string.Join(' ', group));
    }

    [Fact]
    public void Strata_follow_the_response_only_if_they_are_bins_of_it()
    {
        double[] response = [1, 2, 3, 4], permuted = [4.5, 1, 0, 3];
        Assert.Equal([9, 7, 7, 9], Labels.Follow([7, 7, 9, 9], response, permuted));
        Assert.Equal([7, 9, 7, 9], Labels.Follow([7, 9, 7, 9], response, permuted));
    }

    /// <summary>Coarse, to be quick; the calibration under bench is the fine check.</summary>
    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void With_a_confounder_and_repeated_scans_null_p_values_are_not_too_small(Family family)
    {
        int lowest = Enumerable.Range(0, 100).Count(seed =>
        {
            using Cohort cohort = new Scenario(family, Grouping.Scans) { Confounded = true }.Draw(seed);
            CrossValidationOptions tuning = new()
            {
                Family = family,
                Rank = 1,
                Shrinkages = [0.3],
                Penalties = [0.01],
                Folds = 2,
                Groups = cohort.Groups,
                MaxThreads = 1,
            };
            var options = new EvaluationOptions { Tuning = tuning, Folds = 3, Permutations = 3 };
            return NestedCrossValidation.Evaluate(cohort.Data, options, null, TestContext.Current.CancellationToken)
                .PValue == 0.25;
        });
        Assert.InRange(lowest, 13, 37);
    }

    private static IEnumerable<double[]> ByGroup(Cohort cohort, double[] values) =>
        values.Zip(cohort.Groups).GroupBy(pair => pair.Second, pair => pair.First).Select(group => group.ToArray());

    private static double[] Draw(Cohort cohort, Family family)
    {
        using var worker = new Worker();
        Dataset data = Likelihood.Of(family).Code(cohort.Data);
        var pools = new ExchangePools(Labels.Members(cohort.Groups, data.Subjects), data.Response);
        return NullResponses.For(family, new TrainingProblem(data, Likelihood.Of(family), worker.Arena), pools, 1)
            .Draw(new SeededRandom(1));
    }
}
