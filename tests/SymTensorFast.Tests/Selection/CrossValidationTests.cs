using SymTensorFast.Data;
using SymTensorFast.Selection;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class CrossValidationTests
{
    internal static CrossValidationResult<SymmetricModel> Run(
        Sample sample, CrossValidationOptions options, IProgress<double> progress = null) =>
        SymmetricRegression.CrossValidate(
            sample.ToDataset(), options with { Family = sample.Family }, progress, TestContext.Current.CancellationToken);

    [Fact]
    public void Each_fold_error_is_that_of_a_separate_fit_without_the_fold()
    {
        Sample sample = Sample.Draw(Family.Gaussian).WithWeightsAndOffset().WithMissingRegions();
        double[] penalties = [0.02, 0.01];
        CrossValidationResult<SymmetricModel> result =
            Run(sample, new() { Folds = 3, Rank = 2, Penalties = penalties, Shrinkages = [0.1], Tolerance = 1e-7, Seed = 5 });

        Dataset data = sample.ToDataset();
        int[] assigned = FoldAssignment.Assign(150, 3, null, null, new SeededRandom(5));
        double pooled = 0;
        Assert.Equal(6, result.FoldErrors.Count);
        foreach (FoldError cell in result.FoldErrors)
        {
            ILookup<bool, int> held = Enumerable.Range(0, 150).ToLookup(i => assigned[i] == cell.Fold);
            SymmetricModel model = SymmetricRegression.Fit(
                data.Select([.. held[false]]),
                new() { Rank = 2, Penalty = cell.Penalty, Shrinkage = 0.1, Tolerance = 1e-7 },
                null,
                TestContext.Current.CancellationToken).Model;
            double[] predicted = new double[150];
            model.Predict(data.Matrices, sample.Covariates, predicted, sample.Offset);
            double squares = held[true].Sum(i => sample.Weights[i] * Math.Pow(predicted[i] - sample.Response[i], 2));
            Assert.Equal(squares / held[true].Sum(i => sample.Weights[i]), cell.Error, 1e-5);
            pooled += cell.Penalty == result.Model.Penalty ? squares / sample.Weights.Sum() : 0;
        }

        Assert.Equal(pooled, result.Error, 1e-5);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Gamma)]
    public void The_chosen_model_finds_the_signal(Family family)
    {
        Sample sample = Sample.Draw(family, 400);
        CrossValidationResult<SymmetricModel> result = Run(sample, new() { Ranks = [1, 2] });

        Assert.Equal(2, result.Rank);
        Assert.InRange(result.Error / result.CovariatesOnlyError, 0, 0.9);
        Assert.True(result.Model.Coefficient(0, 1) > 0 && result.Model.Coefficient(5, 6) < 0);
        Assert.InRange(new PlainObjective(sample, result.Model).Violation / result.Model.Penalty, 0, 0.01);
    }

    [Theory]
    [InlineData(Family.Gaussian, 600, false)]
    [InlineData(Family.Binomial, 300, false)]
    [InlineData(Family.Poisson, 600, true)]
    public void The_seed_decides_every_bit_and_the_threads_none(Family family, int subjects, bool sized)
    {
        Sample sample = Sample.Draw(family, subjects);
        double[] Bits(int threads, long seed)
        {
            CrossValidationResult<SymmetricModel> result =
                Run(sample, new() { MaxThreads = threads, Seed = seed, Repeats = 2, Folds = 3, AutoSize = sized });
            return [.. result.FoldErrors.Select(cell => cell.Error), .. FitTests.Coefficients(result.Model),
                result.Model.Intercept];
        }

        double[] expected = Bits(1, 1);
        Assert.All(new[] { 2, 5, 40 }, threads => Assert.Equal(expected, Bits(threads, 1)));
        Assert.NotEqual(expected, Bits(1, 2));
    }

    [Theory]
    [InlineData((int)Shortcuts.Gram, Family.Gaussian)]
    [InlineData((int)Shortcuts.Rounding, Family.Gaussian)]
    [InlineData((int)Shortcuts.Rounding, Family.Binomial)]
    public void A_shortcut_gives_the_errors_of_the_plain_path(int shortcut, Family family)
    {
        Sample sample = Sample.Draw(family, 500).WithWeightsAndOffset();
        sample = (Shortcuts)shortcut == Shortcuts.Gram ? sample : sample.WithMissingRegions();

        // A mean far above the spread would show a copy that was not centred.
        sample = sample with { Matrices = [.. sample.Matrices.Select(x => x + 1e5)] };
        var options = new CrossValidationOptions { Rank = 2, Repeats = 2, Penalties = [0.04, 0.02, 0.01] };
        CrossValidationResult<SymmetricModel> plain = Run(sample, options with { Shortcuts = Shortcuts.None });
        CrossValidationResult<SymmetricModel> fast = Run(sample, options with { Shortcuts = (Shortcuts)shortcut });
        double[] expected = [.. plain.FoldErrors.Select(cell => cell.Error)],
            actual = [.. fast.FoldErrors.Select(cell => cell.Error)];

        Close.Equal(expected, actual, (Shortcuts)shortcut == Shortcuts.Gram ? 2e-3 : 1e-2);
        Assert.NotEqual(expected, actual);
        Assert.Equal(plain.Fit.Objective, fast.Fit.Objective, 1e-5);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4)]
    public void Working_sets_end_where_the_plain_path_does(int? size)
    {
        Sample sample = Sample.Draw(Family.Binomial, 400, regions: 40).WithMissingRegions();
        var options =
            new FitOptions { Rank = 2, Penalty = size is null ? 0.02 : 0, Size = size, Shrinkage = 0.03, Tolerance = 1e-6 };

        double[] plain = FitTests.Fit(sample, options with { Shortcuts = Shortcuts.None }).Model.ToCoefficients();

        Assert.InRange(plain.Count(coefficient => coefficient != 0), 20, 400);
        Close.Equal(plain, FitTests.Fit(sample, options).Model.ToCoefficients(), 1e-5);
    }

    [Fact]
    public void Leaving_one_out_gives_the_closed_form_for_the_mean()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 70) with { Covariates = [] };
        CrossValidationResult<SymmetricModel> result = Run(sample, new() { Folds = 70, Shrinkages = [0], Rank = 2 });
        double mean = sample.Response.Average();

        Assert.Equal(sample.Response.Average(y => Math.Pow((y - mean) * 70 / 69, 2)), result.CovariatesOnlyError, 1e-10);
        Assert.InRange(result.Error / result.CovariatesOnlyError, 0, 0.9);
    }

    [Fact]
    public void Noise_ends_the_path_early_with_no_gain()
    {
        Sample sample =
            Sample.Draw(Family.Gaussian) with { Response = [.. Enumerable.Range(0, 150).Select(i => Math.Sin(i * i))] };
        CrossValidationResult<SymmetricModel> result = Run(sample, new() { Shrinkages = [0] });
        Assert.InRange(result.FoldErrors.Count / 5, 4, 8);
        Assert.InRange(result.Error / result.CovariatesOnlyError, 0.95, 1.1);
    }

    [Fact]
    public void A_path_goes_past_its_usual_end_while_the_error_falls()
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        sample =
            sample with
            {
                Response =
                    [.. sample.Matrices.Chunk(144).Select(x => x.Select((v, e) => v * Sample.Truth(e / 12, e % 12)).Sum())],
            };
        CrossValidationResult<SymmetricModel> result = Run(sample, new() { Shrinkages = [0], Rank = 2 });
        Assert.InRange(result.Model.Penalty / result.FoldErrors[0].Penalty, 0, 1e-3);
        Assert.Equal(0.5, result.Model.Coefficient(0, 3), 1e-3);
    }

    [Fact]
    public void A_covariate_that_is_constant_in_a_training_fold_does_no_harm()
    {
        int[] sites = [.. Enumerable.Range(0, 150).Select(i => i % 5)];
        Sample sample = Sample.Draw(Family.Gaussian) with { Covariates = [.. sites.Select(site => site == 1 ? 1.0 : 0)] };
        CrossValidationResult<SymmetricModel> result = Run(sample, new() { Groups = sites });
        Assert.InRange(result.Error / result.CovariatesOnlyError, 0, 0.5);
    }

    [Fact]
    public void Progress_rises_to_one_and_can_cancel_the_run()
    {
        List<double> shares = [];
        Run(Sample.Draw(Family.Gaussian), new(), new Listener(shares.Add));
        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares.Count(share => share is > 0 and < 1), 20, 1000);
        Assert.Equal(1, shares[^1]);

        using var source = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            SymmetricRegression.CrossValidate(
                Sample.Draw(Family.Gaussian).ToDataset(), null, new Listener(_ => source.Cancel()), source.Token));
    }

    internal sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
