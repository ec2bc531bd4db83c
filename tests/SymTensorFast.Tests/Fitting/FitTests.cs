namespace SymTensorFast.Tests;

[Trait("Category", "Fit")]
public class FitTests
{
    public static Family[] SingleFamilies => [Family.Gaussian, Family.Binomial, Family.Poisson, Family.Gamma];

    public static MatrixTheoryData<Family, Solver> FamiliesAndSolvers => new(SingleFamilies, [Solver.Fista, Solver.Newton]);

    internal static FitResult<SymmetricModel> Fit(Sample sample, FitOptions options, Precision precision = Precision.Double) =>
        SymmetricRegression.Fit(
            sample.ToDataset(precision), options with { Family = sample.Family }, null, TestContext.Current.CancellationToken);

    internal static double[] Coefficients(SymmetricModel model) =>
        [.. Enumerable.Range(0, model.Regions * model.Regions)
            .Select(e => model.Coefficient(e / model.Regions, e % model.Regions))];

    [Theory]
    [MemberData(nameof(FamiliesAndSolvers))]
    public void The_model_is_stationary_and_has_the_objective_that_is_reported(Family family, Solver solver)
    {
        Sample sample = Sample.Draw(family).WithWeightsAndOffset().WithMissingRegions();
        FitResult<SymmetricModel> fit =
            Fit(sample, new() { Penalty = 0.008, Shrinkage = 0.1, Solver = solver, Tolerance = 1e-5 });
        var plain = new PlainObjective(sample, fit.Model);

        Assert.Equal((ConvergenceStatus.Converged, solver), (fit.Status, fit.Solver));
        Assert.InRange(fit.Model.Weights.Length, 2, 3);
        Assert.Equal(plain.Value, fit.Objective, 1e-10);
        Assert.Equal(plain.Violation / 0.008, fit.Stationarity, 1e-7);
        Assert.InRange(fit.Stationarity, 0, 1e-5);
        Assert.InRange(plain.CovariateSlope, 0, 1e-8);
    }

    [Theory]
    [MemberData(nameof(FamiliesAndSolvers))]
    public void Single_precision_gives_the_same_model(Family family, Solver solver)
    {
        var options = new FitOptions { Penalty = 0.01, Rank = 2, Solver = solver, Tolerance = 1e-3 };
        FitResult<SymmetricModel> single = Fit(Sample.Draw(family), options, Precision.Single);
        Assert.True(single.Converged);
        double[] expected = Coefficients(Fit(Sample.Draw(family), options).Model);
        Close.Equal(expected, Coefficients(single.Model), 3e-3 * expected.Max(Math.Abs));
    }

    /// <summary>The values are from R 4.2.2: <c>glm(y ~ z1 + z2, family, weights = w, offset = o)</c>.</summary>
    [Theory]
    [InlineData(Family.Gaussian, 1.114563102, 2.33557161, 0.1064325416, 103.8837403)]
    [InlineData(Family.Binomial, 1.469331571, 1.134020009, -0.03348327709, 98.80461304)]
    [InlineData(Family.Poisson, -0.02080093682, 1.403922705, 0.01508365696, 233.2304164)]
    [InlineData(Family.Gamma, -0.4863340522, 1.130979026, 0.0004290114319, 30.94378749)]
    public void The_covariates_only_fit_is_that_of_R(
        Family family, double intercept, double first, double second, double deviance)
    {
        int[] rows = [.. Enumerable.Range(1, 40)];
        Sample sample = Sample.Draw(family, 40) with
        {
            Covariates = [.. rows.SelectMany(i => new[] { Math.Sin(i * i), 50 + (10 * Math.Cos(3 * i)) })],
            Weights = [.. rows.Select(i => 1.0 + (i % 3))],
            Offset = [.. rows.Select(i => 0.1 * (i % 4))],
            Response = [.. rows.Select(i => (Z: Math.Sin(i * i), U: (Math.Sin(7 * i * i) + 1) / 2, I: i))
                .Select(row => family switch
            {
                Family.Gaussian => (2 * row.Z) + 5 + Math.Cos(3 * row.I) + (3 * row.U),
                Family.Binomial => row.U + (0.3 * row.Z) > 0.5 ? 1 : 0,
                Family.Poisson => Math.Floor(6 * row.U * Math.Exp(row.Z)),
                _ => (0.2 + row.U) * Math.Exp(row.Z),
            })],
        };
        FitResult<SymmetricModel> fit = Fit(sample, new() { Penalty = 1000 });

        Assert.Empty(fit.Model.Weights);
        Close.Equal([intercept, first, second], [fit.Model.Intercept, .. fit.Model.CovariateEffects], 1e-7);
        Assert.Equal(deviance, 2 * sample.Weights.Sum() * fit.Objective, 1e-6);
    }

    /// <summary>
    /// The values are from a separate NumPy implementation, by FISTA on full matrices. Ours may find a lower minimum.
    /// </summary>
    [Theory]
    [InlineData(Family.Gaussian, 0, 0.02, 0.996627, 0.11372)]
    [InlineData(Family.Gaussian, 0.3, 0.02, 1.965144, 0.07971)]
    [InlineData(Family.Binomial, 0, 0.004, 0.305903, 0.01192)]
    [InlineData(Family.Binomial, 0.3, 0.004, 0.466592, 0.00750)]
    public void The_objective_is_that_of_NumPy(Family family, double shrinkage, double penalty, double objective, double largest)
    {
        using SimulatedStudy study = Simulation.Generate(Shape.TwoBox, 500, seed: 7);
        double mean = study.Response.ToArray().Average();
        double[] response = [.. study.Response.ToArray().Select(y => family == Family.Gaussian ? y : y > mean ? 1 : 0)];
        var data = new Dataset(study.Matrices, response, study.Covariates);
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        foreach (Solver solver in new[] { Solver.Fista, Solver.Newton })
        {
            var options = new FitOptions { Family = family, Shrinkage = shrinkage, Penalty = penalty, Solver = solver };
            Assert.InRange(SymmetricRegression.Fit(data, options, null, cancellation).Objective / objective, 0.97, 1.01);
        }

        var path = new PathOptions { Family = family, Shrinkage = shrinkage, Rank = 1 };
        Assert.InRange(SymmetricRegression.FitPath(data, path, null, cancellation)[0].Model.Penalty / largest, 0.75, 1.3);
    }

    [Theory]
    [InlineData(Solver.Fista)]
    [InlineData(Solver.Newton)]
    public void At_full_rank_and_no_penalty_the_fit_is_least_squares(Solver solver)
    {
        Sample sample = Sample.Draw(Family.Gaussian, 80, regions: 4);
        FitResult<SymmetricModel> fit = Fit(sample, new() { Penalty = 0, Rank = 4, Solver = solver, Tolerance = 1e-7 });
        double[][] design = [.. Enumerable.Range(0, 80).Select(i => (double[])
            [1, .. sample.Covariates.AsSpan(2 * i, 2),
                .. new[] { 1, 2, 3, 6, 7, 11 }.Select(e => 2 * sample.Matrices[(16 * i) + e])])];
        double[] expected = MathNet.Numerics.LinearRegression.MultipleRegression.QR(design, sample.Response);

        Assert.True(fit.Converged);
        Close.Equal(expected[3..], [.. new[] { 1, 2, 3, 6, 7, 11 }.Select(e => fit.Model.Coefficient(e / 4, e % 4))], 1e-4);
    }

    [Theory]
    [InlineData(1e6, 1, Solver.Newton)]
    [InlineData(1e-8, 1, Solver.Newton)]
    [InlineData(1e-30, 1e25, Solver.Newton)]
    [InlineData(1e6, 1e-9, Solver.Fista)]
    [InlineData(1e-8, 1e6, Solver.Fista)]
    public void Units_do_not_matter(double matrixUnit, double responseUnit, Solver solver)
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        Sample scaled = sample with
        {
            Matrices = [.. sample.Matrices.Select(x => x * matrixUnit)],
            Response = [.. sample.Response.Select(y => y * responseUnit)],
        };
        var options = new FitOptions { Penalty = 0.01, Shrinkage = 0.1, Rank = 2, Solver = solver, Tolerance = 1e-5 };
        FitResult<SymmetricModel> fit =
            Fit(scaled, options with { Penalty = 0.01 * Math.Pow(responseUnit, 1.5) * Math.Sqrt(matrixUnit) });

        Assert.True(fit.Converged);
        Close.Equal(Coefficients(Fit(sample, options).Model),
            [.. Coefficients(fit.Model).Select(c => c * matrixUnit / responseUnit)], 1e-4);
    }

    [Fact]
    public void A_subject_of_weight_zero_is_as_good_as_absent()
    {
        Sample sample = Sample.Draw(Family.Gaussian);
        var options = new FitOptions { Penalty = 0.01, Shrinkage = 0.3 };
        SymmetricModel weighted =
            Fit(sample with { Weights = [.. Enumerable.Range(0, 150).Select(i => i < 100 ? 1.0 : 0)] }, options).Model;
        Assert.Equal(Coefficients(Fit(Sample.Draw(Family.Gaussian, 100), options).Model), Coefficients(weighted));
    }

    [Fact]
    public void Components_are_reported_in_a_standard_form()
    {
        SymmetricModel model = Fit(Sample.Draw(Family.Gaussian, 400), new() { Penalty = 0.02 }).Model;
        Assert.Equal([1, -1], model.Weights.Select(Math.Sign));
        Assert.True(model.Weights[0] > -model.Weights[1]);
        Assert.All(model.Factors, factor => Assert.Equal(1, factor.Sum(value => value * value), 1e-12));
        Assert.All(model.Factors, factor => Assert.True(factor.MaxBy(Math.Abs) > 0));
        Assert.All(new[] { (0, 1), (2, 3), (5, 8), (0, 8), (10, 11) }, edge =>
            Assert.Equal(Sample.Truth(edge.Item1, edge.Item2), model.Coefficient(edge.Item1, edge.Item2), 0.1));
    }

    [Fact]
    public void A_path_starts_empty_and_revives_components_of_both_signs()
    {
        Sample sample = Sample.Draw(Family.Gaussian, 300);
        IReadOnlyList<FitResult<SymmetricModel>> path =
            SymmetricRegression.FitPath(sample.ToDataset(), null, null, TestContext.Current.CancellationToken);

        Assert.Equal(15, path.Count);
        Assert.Equal(0.01, path[^1].Model.Penalty / path[0].Model.Penalty, 1e-12);
        Assert.Empty(path[0].Model.Weights);
        Assert.NotEmpty(path[1].Model.Weights);
        Assert.Equal([1, -1], path[8].Model.Weights.Take(2).Select(Math.Sign));
        Assert.All(path, fit => Assert.InRange(new PlainObjective(sample, fit.Model).Violation / fit.Model.Penalty, 0, 0.01));
    }

    [Theory]
    [InlineData(Solver.Fista)]
    [InlineData(Solver.Newton)]
    public void A_fit_that_stops_short_says_why(Solver solver)
    {
        var options = new FitOptions { Penalty = 0.005, Solver = solver };
        FitResult<SymmetricModel> limited = Fit(Sample.Draw(Family.Gaussian), options with { MaxIterations = 1 });
        FitResult<SymmetricModel> stalled =
            Fit(Sample.Draw(Family.Gaussian), options with { Tolerance = 1e-13 }, Precision.Single);

        Assert.Equal((ConvergenceStatus.IterationLimit, ConvergenceStatus.Stalled), (limited.Status, stalled.Status));
        Assert.Contains("iteration limit", Assert.Single(limited.Warnings), StringComparison.Ordinal);
        Assert.Contains("rounding", Assert.Single(stalled.Warnings), StringComparison.Ordinal);
        Assert.InRange(stalled.Stationarity, 1e-13, 1e-3);
    }

    [Theory]
    [InlineData(Family.Gaussian, Precision.Single)]
    [InlineData(Family.Binomial, Precision.Double)]
    public void Neither_threads_nor_a_used_workspace_change_a_bit(Family family, Precision precision)
    {
        Dataset data = Sample.Draw(family, 1300).ToDataset(precision);
        using var workspace = new Workspace();
        double[][] results = [.. new[] { 1, 2, 7, 1 }.Select(threads => Coefficients(SymmetricRegression.Fit(
            data, new() { Family = family, Penalty = 0.005, MaxThreads = threads }, workspace,
            TestContext.Current.CancellationToken).Model))];
        Assert.All(results, result => Assert.Equal(results[0], result));
    }
}
