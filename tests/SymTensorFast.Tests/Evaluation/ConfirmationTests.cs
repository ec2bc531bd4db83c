using System.Collections.Immutable;
using MathNet.Numerics.Distributions;
using SymTensorFast.Calibration;

namespace SymTensorFast.Tests.Evaluation;

public sealed class ConfirmationTests : IDisposable
{
    private readonly PortableStudy _study = new();

    public void Dispose() => _study.Dispose();

    /// <summary>Against lm, glm, coxph and polr, on the two scores and the covariate.</summary>
    [Theory]
    [InlineData(Family.Gaussian, 0.34886, 0.56347)]
    [InlineData(Family.Binomial, 0.66140, 1.20071)]
    [InlineData(Family.Cox, 0.51909, 0.69022)]
    [InlineData(Family.Ordinal, 0.66098, 1.15659)]
    public void The_slopes_are_those_of_R(Family family, double first, double second)
    {
        RegressionModel fitted = Fit(_study.Data(family), family);
        double[] scores = Model(Pair(0, 1), Pair(1, 3)).ScoreAll(_study.Matrices);
        ConfirmationResult result = Confirmation.TestScores(fitted, _study.Data(family), scores, null);

        Assert.Equal([first, second], result.Components.Select(test => test.Slope), (x, y) => Math.Abs(x - y) < 2e-5);
        Assert.All(result.Components, test => Assert.InRange(test.HolmPValue, 0, 0.01));
    }

    [Fact]
    public void The_errors_are_HC3_and_the_test_is_one_sided()
    {
        Dataset data = _study.Data(Family.Gaussian);
        IReadOnlyList<ComponentTest> tests = Confirmation.Test(Model(Pair(0, 1), Pair(1, 3)), data).Components;
        ComponentTest reversed = Confirmation.Test(Model(Pair(1, 3), Pair(0, 1)), data).Components[0];

        Assert.Equal([0.03821, 0.05872], tests.Select(test => test.Error), (x, y) => Math.Abs((x / y) - 1) < 3e-4);
        Assert.True(tests[0].PValue > Normal.CDF(0, 1, -tests[0].Slope / tests[0].Error));
        Assert.InRange(reversed.PValue, 0.999, 1);
    }

    /// <summary>Against coxph with robust = TRUE. The allowance for few subjects makes ours a little larger.</summary>
    [Fact]
    public void A_Cox_models_errors_are_near_those_of_R()
    {
        Dataset data = _study.Data(Family.Cox);
        double[] scores = Model(Pair(0, 1), Pair(1, 3)).ScoreAll(_study.Matrices);
        IReadOnlyList<ComponentTest> tests = Confirmation.TestScores(Fit(data, Family.Cox), data, scores, null).Components;
        Assert.All(tests.Zip([0.06503, 0.08467], (test, error) => test.Error / error), ratio => Assert.InRange(ratio, 1, 1.35));
    }

    [Fact]
    public void With_few_groups_the_error_is_that_of_refitting_without_each()
    {
        SymmetricModel model = Model(Pair(0, 1), Pair(1, 3));
        Dataset data = _study.Data(Family.Gaussian);
        int[] sites = [.. Enumerable.Range(0, data.Subjects).Select(subject => subject % 5)];
        ComponentTest test = Confirmation.Test(model, data, sites).Components[0];
        double SlopeWithout(int site) =>
            Confirmation.Test(model, data.Select([.. Enumerable.Range(0, 80).Where(i => sites[i] != site)])).Components[0].Slope;

        double jackknife = Math.Sqrt(Enumerable.Range(0, 5).Sum(site => Math.Pow(SlopeWithout(site) - test.Slope, 2)));
        Assert.InRange(test.Error / jackknife, 1 - 1e-9, 1.1);
    }

    [Fact]
    public void Copies_of_a_subject_add_no_certainty_if_they_are_grouped()
    {
        SymmetricModel model = Model(Pair(0, 1), Pair(1, 3));
        Dataset data = _study.Data(Family.Gaussian);
        int[] people = [.. Enumerable.Range(0, 4 * data.Subjects).Select(scan => scan / 4)];
        double once = Confirmation.Test(model, data).Components[0].Error;

        Assert.InRange(Confirmation.Test(model, data.Select(people), people).Components[0].Error / once, 0.97, 1.03);
        Assert.InRange(Confirmation.Test(model, data.Select(people)).Components[0].Error / once, 0.45, 0.55);
    }

    [Fact]
    public void Holms_correction_is_that_of_R()
    {
        ComponentTest[] tests = Array.ConvertAll([0.01, 0.04, 0.03, 0.5], p => new ComponentTest(1, 1, p, double.NaN));
        Assert.Equal([0.04, 0.09, 0.09, 0.5], Confirmation.WithHolm(tests).Select(test => Math.Round(test.HolmPValue, 12)));
    }

    [Fact]
    public void What_cannot_be_tested_gets_no_p_value_and_a_reason()
    {
        Dataset data = _study.Data(Family.Gaussian);
        ConfirmationResult twins = Confirmation.Test(Model(Pair(0, 1), Pair(0, 1)), data);
        ConfirmationResult few = Confirmation.Test(Model(Pair(0, 1), Pair(1, 3)), data.Select([0, 1, 2, 3, 4]));

        Assert.All(twins.Components.Concat(few.Components), test => Assert.Equal(double.NaN, test.HolmPValue));
        Assert.Contains("follows from the others", Assert.Single(twins.Warnings), StringComparison.Ordinal);
        Assert.Contains("there are 5", Assert.Single(few.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void People_are_set_aside_whole_and_evenly_from_each_class()
    {
        using Cohort cohort = new Scenario(Family.Binomial, Grouping.Scans) { Subjects = 300 }.Draw(1);
        (int[] training, int[] aside) =
            Confirmation.SetAside(cohort.Data, 0.3, new() { Family = Family.Binomial, Groups = cohort.Groups });

        Assert.Equal(Enumerable.Range(0, 300), training.Concat(aside).Order());
        Assert.Empty(training.Select(i => cohort.Groups[i]).Intersect(aside.Select(i => cohort.Groups[i])));
        Assert.All([0, 1], label => Assert.Equal(0.3 * People(Enumerable.Range(0, 300), label), People(aside, label), 1.0));
        Assert.All(
            [0, 1, 0.01, double.NaN], share => Assert.Throws<InputException>(() => Confirmation.SetAside(cohort.Data, share)));

        int People(IEnumerable<int> scans, int label) =>
            scans.Where(scan => cohort.Response[scan] == label).DistinctBy(scan => cohort.Groups[scan]).Count();
    }

    /// <summary>Any model of the family with two components.</summary>
    private static RegressionModel Fit(Dataset data, Family family) => TensorRegression.Fit(
        data, new() { Family = family, Rank = 2, Penalty = 0.01, Shrinkage = 1 }, null,
        TestContext.Current.CancellationToken).Model;

    private static ImmutableArray<double> Pair(int one, int other) =>
        [.. Enumerable.Range(0, PortableStudy.Regions).Select(region => region == one || region == other ? Math.Sqrt(0.5) : 0)];

    private static SymmetricModel Model(ImmutableArray<double> positive, ImmutableArray<double> negative) =>
        new(Family.Gaussian, PortableStudy.Regions, 0, [0], [2, -1], [positive, negative], 0, 0, [.. new double[78]]);
}
