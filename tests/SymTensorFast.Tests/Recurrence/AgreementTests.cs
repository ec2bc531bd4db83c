using MathNet.Numerics.LinearAlgebra;
using SymTensorFast.Recurrence;

namespace SymTensorFast.Tests;

public sealed class AgreementTests
{
    private static readonly FitOptions Sized = new() { Rank = 2, Size = 4, Penalty = 0, Shrinkage = 0.01 };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    public void Planted_sub_networks_recur(Family family)
    {
        Dataset data = Sample.Draw(family, subjects: 1200).ToDataset();
        AgreementResult result = Agreement.Measure(data, Sized with { Family = family }, new() { Pairs = 2 }, null, Token);

        Assert.Equal(2, result.Pairs);
        Assert.InRange(result.Edges, 0.8, 1);
        Assert.InRange(result.Pattern, 0.7, 1);
        Assert.InRange(result.RegionFrequencies.Where((_, j) => Sample.Truth(j, j) != 0).Average(), 0.9, 1);
    }

    [Fact]
    public void Halves_of_noise_agree_no_more_than_chance()
    {
        Sample sample = Sample.Draw(Family.Gaussian, subjects: 200, regions: 30);
        new Random(2).Shuffle(sample.Response);
        AgreementResult result = Agreement.Measure(sample.ToDataset(), Sized, new() { Pairs = 10 }, null, Token);
        Assert.InRange(result.Edges, -0.05, 0.08);
    }

    [Fact]
    public void Empty_models_agree_at_zero()
    {
        Dataset data = Sample.Draw(Family.Gaussian).ToDataset();
        AgreementResult result = Agreement.Measure(data, new() { Penalty = 1000 }, new() { Pairs = 1 }, null, Token);
        Assert.Equal((0, 0, 0), (result.Edges, result.Pattern, result.RegionFrequencies.Sum()));
    }

    [Fact]
    public void Kappa_is_cohens()
    {
        // Of 10 edges, both have 3 and neither has 4: they agree on 0.7, where chance gives 0.5 x 0.4 + 0.5 x 0.6.
        static HalfModel Choosing(params int[] edges) => new([.. Enumerable.Range(0, 10).Select(edges.Contains)], [], [], true);
        Assert.Equal(0.4, Choosing(0, 1, 2, 3, 4).EdgeKappa(Choosing(0, 1, 2, 9)), 1e-12);
    }

    [Fact]
    public void Halves_are_disjoint_and_keep_groups_together()
    {
        Sample sample = Sample.Draw(Family.Gaussian) with { Response = [.. Enumerable.Range(0, 150).Select(i => (double)i)] };
        int[] groups = [.. Enumerable.Range(0, 150).Select(subject => subject / 3)];
        double[][] members = Halves.Use(
            sample.ToDataset(),
            Sized,
            null,
            groups,
            (halves, _) => Enumerable.Range(0, 4).Select(half => halves.Subjects(half).Response).ToArray(),
            Token);

        Assert.All(members.Chunk(2), pair => Assert.Equal(sample.Response, pair[0].Concat(pair[1]).Order()));
        Assert.All(members.SelectMany(half => half.CountBy(y => groups[(int)y])), group => Assert.Equal(3, group.Value));
        Assert.NotEqual(members[0], members[2]);
    }

    [Fact]
    public void A_half_never_sees_the_responses_of_the_other()
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        (double[] own, double[] before) = FitFirstHalf(sample);
        double[] changed = Array.ConvertAll(sample.Response, y => own.Contains(y) ? y : -y);
        (_, double[] after) = FitFirstHalf(sample with { Response = changed });
        Assert.Contains(before, value => value != 0);
        Assert.Equal(before, after);

        static (double[], double[]) FitFirstHalf(Sample sample) => Halves.Use(
            sample.ToDataset(),
            Sized,
            null,
            null,
            (halves, worker) =>
                (halves.Subjects(0).Response, halves.TryFit(halves.Subjects(0), worker)!.Model.LinearParts[0].ToCoefficients()),
            Token);
    }

    [Fact]
    public void Threads_change_no_bit()
    {
        Dataset data = Sample.Draw(Family.Gaussian).WithMissingRegions().WithWeightsAndOffset().ToDataset();
        AgreementResult one = Agreement.Measure(data, Sized with { MaxThreads = 1 }, null, null, Token);
        AgreementResult three = Agreement.Measure(data, Sized with { MaxThreads = 3 }, null, null, Token);
        Assert.Equal((one.Edges, one.Pattern), (three.Edges, three.Pattern));
        Assert.Equal(one.RegionFrequencies, three.RegionFrequencies);
    }

    [Fact]
    public void The_pattern_and_the_shares_are_covariances_with_the_adjusted_score()
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        Dataset data = sample.ToDataset();
        SymmetricModel model = SymmetricRegression.Fit(data, Sized, null, Token).Model;

        Matrix<double> x = Matrix<double>.Build.DenseOfRowMajor(sample.Subjects, sample.Size, sample.Matrices);
        Matrix<double> z = Matrix<double>.Build.Dense(sample.Subjects, 3, (i, j) => j == 2 ? 1 : sample.Covariates[(2 * i) + j]);
        Vector<double> Adjusted(IEnumerable<double> coefficients)
        {
            Vector<double> score = x * Vector<double>.Build.DenseOfEnumerable(coefficients);
            return score - (z * z.QR().Solve(score));
        }

        Vector<double> whole = Adjusted(model.ToCoefficients());
        Vector<double> expected = x.TransposeThisAndMultiply(whole) / (sample.Subjects - 1);
        Assert.All(Agreement.Pattern(data, model, 0, Token).Zip(expected), pair => Assert.Equal(pair.Second, pair.First, 1e-10));

        Vector<double> first = Adjusted(model.Factors[0].SelectMany(j => model.Factors[0].Select(k => model.Weights[0] * j * k)));
        double[] shares = ModelReading.Of(data, model, 0, Token).Subjects.Shares();
        Assert.Equal(first.DotProduct(whole) / whole.DotProduct(whole), shares[0], 1e-10);
        Assert.Equal(1, shares.Sum(), 1e-12);
    }

    [Fact]
    public void Settings_that_cannot_apply_are_refused()
    {
        Dataset data = Sample.Draw(Family.Gaussian).ToDataset();
        string Refusal(FitOptions fit, AgreementOptions options) =>
            Assert.Throws<InputException>(() => Agreement.Measure(data, fit, options, null, Token)).Message;

        Assert.Contains("pairs of halves is 0", Refusal(Sized, new() { Pairs = 0 }), StringComparison.Ordinal);
        Assert.Contains("symmetric method", Refusal(Sized with { Method = Method.Cp }, new()), StringComparison.Ordinal);
        Assert.Contains("2 labels", Refusal(Sized, new() { Groups = [1, 2] }), StringComparison.Ordinal);
    }
}
