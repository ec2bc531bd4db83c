using System.Numerics.Tensors;
using SymTensorFast.Evaluation;
using SymTensorFast.Execution;
using SymTensorFast.Families;

namespace SymTensorFast.Tests;

/// <summary>The Cox, ordinal and inverse Gaussian families.</summary>
public class OutcomeTests
{
    private static readonly OutcomeSample Small = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Cox)]
    [InlineData(Family.Ordinal)]
    public void Scores_and_Hessians_match_finite_differences(Family family)
    {
        const double Step = 1e-4;
        using var arena = new Arena();
        Likelihood likelihood = Likelihood.Of(family);
        Dataset data = likelihood.Code(Small.ToDataset(family, withWeightsAndOffset: true));
        Observations observed = likelihood.Observe(data, data.WeightShares());
        double[] direction = [.. Enumerable.Range(0, data.Subjects).Select(i => Math.Cos(3 * i))];

        (double Loss, double[] Scores, double[] Image) At(double distance)
        {
            double[] own = likelihood.OwnParameters(observed);
            var state = new LinearState(
                default, arena.Take<double>(own.Length), arena.Take<double>(data.Subjects), arena.Take<double>(data.Subjects));
            own.CopyTo(state.Own.Span);
            TensorPrimitives.MultiplyAdd<double>(direction, distance, data.Offset, state.Predictors);
            double[] scores = new double[data.Subjects];
            double[] image = new double[data.Subjects];
            double loss = likelihood.Evaluate(observed, state, scores, arena);
            likelihood.MultiplyByHessian(observed, state, direction, image, arena);
            return (loss, scores, image);
        }

        var (down, here, up) = (At(1 - Step), At(1), At(1 + Step));
        Assert.Equal((up.Loss - down.Loss) / (2 * Step), TensorPrimitives.Dot<double>(here.Scores, direction), 1e-8);
        Close.Equal([.. up.Scores.Zip(down.Scores, (a, b) => (a - b) / (2 * Step))], here.Image, 1e-8);
    }

    [Theory]
    [InlineData(Family.Cox)]
    [InlineData(Family.Ordinal)]
    [InlineData(Family.InverseGaussian)]
    public void Cross_validation_finds_the_signal_with_the_same_bits_on_any_threads(Family family)
    {
        Dataset data = Planted(family);
        var options = new CrossValidationOptions { Family = family, Rank = 2, Shrinkages = [0.03], MaxThreads = 1 };
        var result = SymmetricRegression.CrossValidate(data, options, cancellation: Token);
        var parallel = SymmetricRegression.CrossValidate(data, options with { MaxThreads = 3 }, cancellation: Token);

        Assert.True(result.Fit.Converged);
        Assert.InRange(result.Error, 0, 0.95 * result.CovariatesOnlyError);
        Assert.InRange(Likeness(result.Model), 0.85, 1);
        Assert.Equal(result.Model.ToCoefficients(), parallel.Model.ToCoefficients());
    }

    [Fact]
    public void Two_ordered_levels_are_logistic_regression()
    {
        Dataset data = Sample.Draw(Family.Binomial).ToDataset();
        var options = new FitOptions { Family = Family.Binomial, Rank = 2, Penalty = 0.02, Shrinkage = 0.1, Tolerance = 1e-6 };
        SymmetricModel logistic = SymmetricRegression.Fit(data, options, cancellation: Token).Model;
        options = options with { Family = Family.Ordinal };
        SymmetricModel ordinal = SymmetricRegression.Fit(data, options, cancellation: Token).Model;

        Assert.NotEmpty(logistic.Weights);
        Close.Equal(logistic.ToCoefficients(), ordinal.ToCoefficients(), 1e-5);
        Assert.Equal(-logistic.Intercept, Assert.Single(ordinal.Thresholds), 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Resamples_of_a_Cox_deviance_centre_on_it(double unit)
    {
        Dataset data = Planted(Family.Cox);
        int count = data.Subjects;
        double[] weights = [.. Enumerable.Repeat(unit, count)];
        double[] risks = [.. Enumerable.Range(0, count).Select(i => data.Covariates[2 * i])];
        var card = new SurvivalScorecard(data.Response, risks, new int[count], weights);
        var random = new Random(1);
        double Resample(int _)
        {
            double[] drawn = new double[count];
            Array.ForEach(weights, weight => drawn[random.Next(count)] += weight);
            return card.Score(drawn)[(int)Metric.Deviance];
        }

        double deviance = CoxLikelihood.Deviance(data.Response, risks, data.WeightShares());
        Assert.Equal(deviance, card.Score(weights)[(int)Metric.Deviance], 1e-10);
        Assert.Equal(deviance, Enumerable.Range(0, 200).Average(Resample), 0.1);
    }

    [Fact]
    public void Times_and_events_that_cannot_be_fitted_are_refused()
    {
        Dataset times = Small.ToDataset(Family.Gaussian);
        double[] negative = [.. times.Response[..7], -2, .. times.Response[8..]];

        Refused(() => Small.ToDataset(Family.Cox, response: negative), "Subject 7", "-2", "0 or more");
        Refused(() => times.WithEvents([true]), "1 flags", "120 subjects");
        Refused(() => Tune(times.WithEvents(new bool[times.Subjects]), Family.Cox), "No subject has an event");
        Refused(() => Tune(times.WithEvents([true, .. new bool[times.Subjects - 1]]), Family.Cox), "fold", "event");
        Refused(() => Tune(times, Family.Cox), "WithEvents");
        Refused(() => Tune(times.WithEvents(Small.Events), Family.Gaussian), "WithEvents");
        Refused(() => Tune(Small.ToDataset(Family.Gaussian, response: negative), Family.InverseGaussian), "Subject 7", "above 0");
    }

    [Fact]
    public void A_level_that_a_fold_lacks_is_named()
    {
        double[] levels = [4, .. Small.Response(Family.Ordinal)[1..]];
        Refused(() => Tune(Small.ToDataset(Family.Ordinal, response: levels), Family.Ordinal), "fold", "level 5 of 5", "Merge");
    }

    [Theory]
    [InlineData(Family.Cox)]
    [InlineData(Family.Ordinal)]
    public void A_covariate_that_orders_the_response_is_refused(Family family)
    {
        Dataset given = Small.ToDataset(Family.Gaussian);
        double[] response = [.. Enumerable.Range(0, given.Subjects).Select(i => family == Family.Cox ? i : i % 3.0)];
        var data = new Dataset(given.Matrices, response, response, covariateNames: ["copy"]);
        Refused(() => Tune(family == Family.Cox ? data.WithEvents(Small.Events) : data, family), "'copy'", "Leave it out");
    }

    /// <summary>The sub-networks of <see cref="Sample"/>, behind an outcome of this family.</summary>
    private static Dataset Planted(Family family)
    {
        Sample sample = Sample.Draw(Family.Gaussian, subjects: 200);
        double[] cuts = [9, 10, 11];
        double[] response = Array.ConvertAll(sample.Response, y => family switch
        {
            Family.Cox => Math.Exp(10 - y),
            Family.Ordinal => cuts.Count(cut => y > cut),
            _ => Math.Exp((y - 10) / 3),
        });
        Dataset data = (sample with { Response = response }).ToDataset();
        return family == Family.Cox ? data.WithEvents([.. response.Select((_, i) => i % 5 > 0)]) : data;
    }

    /// <summary>The cosine between the fitted and the true edges.</summary>
    private static double Likeness(TensorModel model)
    {
        int[] edges = [.. Enumerable.Range(0, 144).Where(entry => entry % 13 > 0)];
        double[] fitted = model.ToCoefficients();
        return TensorPrimitives.CosineSimilarity<double>(
            [.. edges.Select(entry => fitted[entry])], [.. edges.Select(entry => Sample.Truth(entry / 12, entry % 12))]);
    }

    private static void Tune(Dataset data, Family family) =>
        SymmetricRegression.CrossValidate(data, new() { Family = family, Rank = 1 }, cancellation: Token);

    private static void Refused(Action action, params string[] parts)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }
}
