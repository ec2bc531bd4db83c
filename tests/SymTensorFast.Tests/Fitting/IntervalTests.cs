using SymTensorFast.Models;

namespace SymTensorFast.Tests;

public class IntervalTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Gamma)]
    [InlineData(Family.InverseGaussian)]
    public void Nine_in_ten_fresh_subjects_lie_in_their_interval(Family family)
    {
        Dataset fresh = Sample.Draw(family, subjects: 2000, seed: 100).ToDataset();
        var options = new CrossValidationOptions { Family = family, Rank = 2, Shrinkages = [0.03] };
        double[] predicted = new double[fresh.Subjects];
        List<(double Observed, double Lower, double Upper)> all = [];
        for (int seed = 1; seed <= 3; seed++)
        {
            Dataset training = Sample.Draw(family, subjects: 400, seed: seed).ToDataset();
            SymmetricModel model = SymmetricRegression.CrossValidate(training, options, cancellation: Token).Model;
            model.Predict(fresh.Matrices, fresh.Covariates, predicted);
            var intervals = predicted.Select(mean => model.PredictionInterval(mean).Value);
            all.AddRange(fresh.Response.Zip(intervals, (observed, ends) => (observed, ends.Lower, ends.Upper)));
        }

        Assert.InRange(all.Average(subject => subject.Observed < subject.Lower ? 1.0 : 0), 0.025, 0.075);
        Assert.InRange(all.Average(subject => subject.Observed > subject.Upper ? 1.0 : 0), 0.025, 0.075);
    }

    [Theory]
    [InlineData(19, 1, 19)]
    [InlineData(38, 1, 38)]
    [InlineData(39, 2, 38)]
    [InlineData(199, 10, 190)]
    public void At_most_a_twentieth_of_the_gaps_between_residuals_lie_beyond_each_end(int subjects, double lower, double upper) =>
        Assert.Equal((100 + lower, 100 + upper), OfRanks(Family.Gaussian, subjects).Around(Family.Gaussian, 100, output: 0));

    [Fact]
    public void Too_few_subjects_a_count_or_a_fit_without_folds_give_no_interval()
    {
        Assert.Null(OfRanks(Family.Gaussian, 18));
        Assert.Null(OfRanks(Family.Poisson, 100));
        Assert.Null(FitTests.Fit(Sample.Draw(Family.Gaussian), new() { Penalty = 0.02 }).Model.PredictionInterval(10));
    }

    /// <summary>The residuals are the numbers from <paramref name="subjects"/> down to 1.</summary>
    private static PredictionInterval OfRanks(Family family, int subjects)
    {
        Sample sample = Sample.Draw(family, subjects) with { Response = [.. Enumerable.Range(1, subjects).Reverse()] };
        return PredictionInterval.From(family, sample.ToDataset(), new double[subjects]);
    }
}
