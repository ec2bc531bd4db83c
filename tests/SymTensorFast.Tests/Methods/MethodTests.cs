using SymTensorFast.Families;

namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class MethodTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static MatrixTheoryData<Method, Family> MethodsAndFamilies =>
        new([Method.Symmetric, Method.Cp, Method.SymmetrizedCp, Method.Tucker], FitTests.SingleFamilies);

    [Theory]
    [MemberData(nameof(MethodsAndFamilies))]
    public void Cross_validation_recovers_an_array_of_order_three_and_predicts_by_its_coefficients(Method method, Family family)
    {
        bool symmetric = method is Method.Symmetric or Method.SymmetrizedCp;
        var sample = TensorSample.Draw(
            family, symmetric ? [6, 6, 6] : [5, 7, 4], symmetric, family == Family.Binomial ? 1200 : 400);
        Dataset data = sample.ToDataset();
        var options = new CrossValidationOptions { Method = method, Family = family, Rank = 2, Shrinkages = [0], Folds = 3 };
        CrossValidationResult<RegressionModel> result = TensorRegression.CrossValidate(data, options, null, Token);
        var model = (TensorModel)result.Model;
        double[] coefficients = model.ToCoefficients(), predicted = new double[data.Subjects];
        model.Predict(data.Matrices, sample.Covariate, predicted);

        Assert.True(result.Fit.Converged);
        Assert.InRange(sample.RelativeError(coefficients), 0, family == Family.Binomial ? 0.2 : 0.03);
        Close.Equal(
            [.. sample.Arrays.Select((array, i) => Likelihood.Of(family).Mean(
                model.Intercept + (model.CovariateEffects[0] * sample.Covariate[i])
                    + array.Zip(coefficients, (x, c) => x * c).Sum()))],
            predicted,
            1e-8);
        Assert.Equal(predicted[5], model.PredictOne(sample.Arrays[5], [sample.Covariate[5]]), 1e-9);
    }

    [Theory]
    [InlineData(Method.Symmetric, new[] { 6, 6, 6, 6 }, Solver.Newton)]
    [InlineData(Method.Symmetric, new[] { 8, 8, 8 }, Solver.Fista)]
    [InlineData(Method.Cp, new[] { 4, 5, 4, 6 }, Solver.Newton)]
    [InlineData(Method.Cp, new[] { 9, 14 }, Solver.Fista)]
    [InlineData(Method.Cp, new[] { 12 }, Solver.Newton)]
    [InlineData(Method.Tucker, new[] { 9, 14 }, Solver.Fista)]
    [InlineData(Method.Tucker, new[] { 4, 5, 4, 6 }, Solver.Newton)]
    public void One_fit_recovers_any_order_and_shape(Method method, int[] dimensions, Solver solver)
    {
        var sample = TensorSample.Draw(Family.Gaussian, dimensions, method == Method.Symmetric);
        var options = new FitOptions { Method = method, Rank = Math.Min(2, dimensions.Length), Penalty = 0.003, Solver = solver };
        FitResult<RegressionModel> fit = TensorRegression.Fit(sample.ToDataset(), options, null, Token);

        Assert.True(fit.Converged);
        Assert.InRange(sample.RelativeError(((TensorModel)fit.Model).ToCoefficients()), 0, 0.01);
    }

    [Fact]
    public void Tucker_cross_validation_finds_three_boxes_in_few_subjects()
    {
        using SimulatedStudy study = Simulation.Generate(Shape.ThreeBox, 500, seed: 2);
        var data = new Dataset(study.Matrices, study.Response, study.Covariates);
        var selected = TensorRegression.CrossValidate(data, new() { Method = Method.Tucker, Shrinkages = [0] }, null, Token);

        // The noise gives 1, and a box that is missed adds about 1.5.
        Assert.InRange(selected.Error, 1, 2.3);
    }

    [Fact]
    public void Tucker_has_a_rank_for_each_axis_and_its_parts_make_its_coefficients()
    {
        var sample = TensorSample.Draw(Family.Gaussian, [5, 7, 4], symmetric: false);
        var options = new FitOptions { Method = Method.Tucker, TuckerRanks = [2, 3, 2], Penalty = 0.002 };
        var model = (TuckerModel)TensorRegression.Fit(sample.ToDataset(), options, null, Token).Model;

        int[] ranks = [.. model.Factors.Select(axis => axis.Length)];
        Assert.All(ranks.Zip(options.TuckerRanks), rank => Assert.InRange(rank.First, Math.Min(2, rank.Second), rank.Second));
        Close.Equal(
            [.. TensorSample.Indices([5, 7, 4]).Select(i => TensorSample.Indices(ranks).Zip(model.Core, (r, core) =>
                core * model.Factors[0][r[0]][i[0]] * model.Factors[1][r[1]][i[1]] * model.Factors[2][r[2]][i[2]]).Sum())],
            model.ToCoefficients(),
            1e-12);
    }

    [Fact]
    public void Symmetrized_CP_is_the_mean_of_CP_and_its_transpose()
    {
        Dataset data = TensorSample.Draw(Family.Gaussian, [7, 7], symmetric: true).ToDataset();
        double[] Fit(Method method) => ((TensorModel)TensorRegression.Fit(
            data, new() { Method = method, Rank = 1, Penalty = 0.003, Start = Start.Random }, null, Token).Model)
                .ToCoefficients();
        double[] plain = Fit(Method.Cp), mean = [.. plain.Select((value, e) => (value + plain[(e % 7 * 7) + (e / 7)]) / 2)];

        Close.Equal(mean, Fit(Method.SymmetrizedCp), 1e-12);
        Assert.InRange(plain.Zip(mean, (a, b) => Math.Abs(a - b)).Max(), 0.05, 10);
    }

    [Theory]
    [InlineData(Family.Gaussian, Solver.Newton, 0.02)]
    [InlineData(Family.Gaussian, Solver.Fista, 0.02)]
    [InlineData(Family.Multinomial, Solver.Newton, 0.2)]
    public void Several_outputs_share_their_sub_networks(Family family, Solver solver, double error)
    {
        var sample = TensorSample.Draw(family, [8, 8], symmetric: true, 900, outputs: 3);
        Dataset data = sample.ToDataset();
        var options = new CrossValidationOptions { Family = family, Rank = 2, Shrinkages = [0], Solver = solver };
        CrossValidationResult<RegressionModel> result = TensorRegression.CrossValidate(data, options, null, Token);
        var model = (JointModel)result.Model;
        double[] predicted = new double[3 * data.Subjects];
        model.Predict(data.Matrices, sample.Covariate, predicted);

        Assert.True(result.Fit.Converged);
        Assert.All([0, 1, 2],
            output => Assert.InRange(sample.RelativeError(model.Parts[output].ToCoefficients(), output), 0, error));

        // The objective, from the predictions and the penalty on factors that carry the norm of their weights.
        double loss = family == Family.Gaussian
            ? predicted.Zip(sample.Response, (guess, y) => (guess - y) * (guess - y)).Sum() / 2
            : -sample.Response.Select((y, i) => Math.Log(predicted[(3 * i) + (int)y])).Sum();
        double length = model.Parts[0].Factors
            .Select((factor, r) =>
                factor.Sum(Math.Abs) * Math.Pow(model.Parts.Sum(part => part.Weights[r] * part.Weights[r]), 0.25)).Sum();
        Assert.Equal((loss / data.Subjects) + (model.Penalty * length), result.Fit.Objective, 1e-8);
    }

    [Fact]
    public void Two_classes_are_the_binomial_model()
    {
        Dataset data = TensorSample.Draw(Family.Binomial, [6, 6], symmetric: true, 600).ToDataset();
        double[] Predict(Family family, double penalty)
        {
            var options = new FitOptions { Family = family, Rank = 2, Penalty = penalty, Tolerance = 1e-5 };
            RegressionModel model = TensorRegression.Fit(data, options, null, Token).Model;
            double[] predicted = new double[model.Outputs * data.Subjects];
            model.Predict(data.Matrices, data.Covariates, predicted);
            return [.. predicted.Chunk(model.Outputs).Select(row => row[^1])];
        }

        // Unit weights of opposite signs differ by the root of 2, which the factors need not carry.
        Close.Equal(Predict(Family.Binomial, 0.004), Predict(Family.Multinomial, 0.004 * Math.Pow(2, 0.25)), 1e-4);
    }

    [Fact]
    public void Settings_that_do_not_go_together_are_refused()
    {
        Dataset dense = TensorSample.Draw(Family.Gaussian, [4, 5], symmetric: false, 30).ToDataset();
        Dataset joint = TensorSample.Draw(Family.Gaussian, [4, 4], symmetric: true, 30, outputs: 2).ToDataset();
        InputProblem Refusal(Dataset data, CrossValidationOptions options) =>
            Assert.Throws<InputException>(() => TensorRegression.CrossValidate(data, options, null, Token)).Problem;

        Assert.Equal(InputProblem.InvalidOption, Refusal(dense, new()));
        Assert.Equal(InputProblem.InvalidOption, Refusal(dense, new() { Method = Method.Cp, Solver = Solver.Paper }));
        Assert.Equal(InputProblem.InvalidRank, Refusal(dense, new() { Method = Method.Tucker, TuckerRanks = [5, 5] }));
        Assert.Equal(InputProblem.InvalidOption, Refusal(joint, new() { Method = Method.Cp }));
        Assert.Equal(InputProblem.ResponseOutOfRange, Refusal(joint, new() { Family = Family.Multinomial }));
        Assert.Throws<InputException>(() => SymmetricRegression.CrossValidate(joint, null, null, Token));
    }
}
