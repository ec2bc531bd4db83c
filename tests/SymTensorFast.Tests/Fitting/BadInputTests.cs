namespace SymTensorFast.Tests;

public class BadInputTests
{
    [Fact]
    public void A_covariate_that_barely_separates_the_classes_is_named()
    {
        using var stack = SymmetricStack.FromDense([.. Enumerable.Range(0, 40).Select(i => Math.Sin(i))], 40, 1);
        double[] covariate = [.. Enumerable.Range(0, 40).Select(i => i == 20 ? 19.01 : i)];
        var data = new Dataset(stack, [.. covariate.Select(z => z > 19 ? 1.0 : 0)], covariate, covariateNames: ["dose"]);
        var options = new FitOptions { Family = Family.Binomial, Rank = 1, Penalty = 1 };
        Assert.Contains(
            "'dose' separates",
            Assert.Throws<InputException>(
                () => SymmetricRegression.Fit(data, options, null, TestContext.Current.CancellationToken)).Message,
            StringComparison.Ordinal);
    }

    private static readonly Sample Good = Sample.Draw(Family.Gaussian, 30, 10);
    private static readonly FitOptions Options = new() { Penalty = 0.1 };

    public static TheoryData<string> Names => [.. Cases.Keys];

    private static Dictionary<string, (InputProblem Problem, string Words, Action Act)> Cases => new()
    {
        ["NaN response"] =
            (InputProblem.NonFinite, "Subject 4", () => Fit(Good with { Response = Set(Good.Response, 4, double.NaN) })),
        ["infinite covariate"] =
            (InputProblem.NonFinite, "Subject 3", () => Fit(Good with { Covariates = Set(Good.Covariates, 7, 1 / 0.0) })),
        ["infinite entry"] =
            (InputProblem.NonFinite, "ubject 2", () => Fit(Good with { Matrices = Set(Good.Matrices, 200, 1 / 0.0) })),
        ["NaN entry"] =
            (InputProblem.NonFinite, "ubject 1", () => SymmetricStack.FromDense(Set(Good.Matrices, 100, double.NaN), 30, 10)),
        ["huge entries"] =
            (InputProblem.NonFinite, "rescale", () => Fit(Good with { Matrices = [.. Good.Matrices.Select(x => x * 1e200)] })),
        ["asymmetric"] = (InputProblem.Asymmetric, "ubject 1", () => Fit(Good with { Matrices = Set(Good.Matrices, 101, 9) })),
        ["short matrices"] = (InputProblem.SizeMismatch, "2999", () => Fit(Good with { Matrices = Good.Matrices[1..] })),
        ["short covariates"] =
            (InputProblem.SizeMismatch, "covariates", () => Fit(Good with { Covariates = Good.Covariates[1..] })),
        ["negative weight"] =
            (InputProblem.InvalidOption, "weight", () => Fit(Good with { Weights = Set(new double[30], 2, -1) })),
        ["no weight"] = (InputProblem.InsufficientData, "0 subjects", () => Fit(Good with { Weights = new double[30] })),
        ["constant response"] =
            (InputProblem.ConstantResponse, "every subject", () => Fit(Good with { Response = new double[30] })),
        ["binomial range"] = (InputProblem.ResponseOutOfRange, "from 0 to 1", () => Fit(Good with { Family = Family.Binomial })),
        ["Poisson range"] = (InputProblem.ResponseOutOfRange, "Subject 9",
            () => Fit(Good with { Family = Family.Poisson, Response = Set(Good.Response, 9, -1) })),
        ["gamma range"] = (InputProblem.ResponseOutOfRange, "above 0",
            () => Fit(Good with { Family = Family.Gamma, Response = Set(Good.Response, 9, 0) })),
        ["equal matrices"] = (InputProblem.InsufficientData, "same matrix",
            () => Fit(Good with { Matrices = [.. Enumerable.Range(0, 3000).Select(e => Good.Matrices[e % 100])] })),
        ["collinear"] = (InputProblem.InvalidCovariate, "'#1'",
            () => Fit(Good with { Covariates = [.. Enumerable.Range(0, 30).SelectMany(i => new[] { i, 3.0 - (2 * i) })] })),
        ["separating"] = (InputProblem.InvalidCovariate, "'#0' separates",
            () => Fit(
                Good with
                {
                    Family = Family.Binomial,
                    Response = [.. Good.Covariates.Chunk(2).Select(z => z[0] > 0 ? 1.0 : 0)],
                })),
        ["response as covariate"] =
            (InputProblem.InvalidCovariate, "'#0' determines", () => Fit(Good with { Covariates = Good.Response })),
        ["rank 0"] = (InputProblem.InvalidRank, "from 1 to 10", () => FitTests.Fit(Good, Options with { Rank = 0 })),
        ["rank 11"] = (InputProblem.InvalidRank, "from 1 to 10", () => Validate(new() { Ranks = [2, 11] })),
        ["negative penalty"] = (InputProblem.InvalidOption, "penalty", () => FitTests.Fit(Good, Options with { Penalty = -1 })),
        ["NaN shrinkage"] = (InputProblem.InvalidOption, "shrinkage", () => Validate(new() { Shrinkages = [double.NaN] })),
        ["zero tolerance"] = (InputProblem.InvalidOption, "tolerance", () => FitTests.Fit(Good, Options with { Tolerance = 0 })),
        ["one fold"] = (InputProblem.InvalidFolds, "1 folds", () => Validate(new() { Folds = 1 })),
        ["too many folds"] = (InputProblem.InvalidFolds, "30 subjects", () => Validate(new() { Folds = 31 })),
        ["too few groups"] =
            (InputProblem.InvalidFolds, "3 groups",
                () => Validate(new() { Groups = [.. Enumerable.Range(0, 30).Select(i => i % 3)] })),
        ["short strata"] = (InputProblem.SizeMismatch, "strata", () => Validate(new() { Strata = [1, 2] })),
        ["class of one"] = (InputProblem.InvalidFolds, "Every training subject",
            () => Validate(
                new() { Family = Family.Binomial }, Good with { Response = Set(new double[30], 0, 1), Covariates = [] })),
    };

    [Theory]
    [MemberData(nameof(Names))]
    public void Bad_input_is_refused_by_kind_and_place(string name)
    {
        InputException error = Assert.Throws<InputException>(Cases[name].Act);
        Assert.Equal(Cases[name].Problem, error.Problem);
        Assert.Contains(Cases[name].Words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_covariate_that_decides_some_subjects_gets_a_warning_and_a_finite_fit()
    {
        Sample sample = Sample.Draw(Family.Binomial);
        sample = sample with { Covariates = [.. sample.Response.SelectMany((y, i) => new[] { Math.Sin(i), i < 10 ? y : 0 })] };
        FitResult<SymmetricModel> fit = FitTests.Fit(sample, Options with { Penalty = 0.01 });

        Assert.True(fit.Converged);
        Assert.Contains("'#1'", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.InRange(new PlainObjective(sample, fit.Model).Violation, 0, 1e-4);
    }

    [Fact]
    public void A_disposed_stack_is_not_read()
    {
        Dataset data = Good.ToDataset();
        data.Matrices.Dispose();
        Assert.Throws<ObjectDisposedException>(
            () => SymmetricRegression.Fit(data, Options, null, TestContext.Current.CancellationToken));
    }

    private static void Fit(Sample sample) => FitTests.Fit(sample, Options);

    private static void Validate(CrossValidationOptions options, Sample sample = null) =>
        SymmetricRegression.CrossValidate((sample ?? Good).ToDataset(), options, null, TestContext.Current.CancellationToken);

    private static double[] Set(double[] values, int index, double value) =>
        [.. values[..index], value, .. values[(index + 1)..]];
}
