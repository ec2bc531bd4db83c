using SymTensorFast.Families;

namespace SymTensorFast.Tests;

/// <summary>Against R's coxph, polr and glm, at full rank and with no penalty. reference.R prints the values.</summary>
public class ReferenceTests
{
    private static readonly OutcomeSample Sample = new();

    /// <summary>The lower triangle, the covariate's effect, and then the thresholds or the intercept.</summary>
    public static TheoryData<Family, bool, double[]> Estimates => new()
    {
        { Family.Cox, false, [0.3837694, 0.8324253, -0.1055571, -0.9123905, 0.7651803, 0.3836206, 0.0367444] },
        { Family.Cox, true, [0.2937977, 0.7635845, 0.0798643, -0.7386837, 0.6148001, 0.5381364, 0.0293161] },
        {
            Family.Ordinal, false,
            [0.9335967, 0.5549389, -0.0335637, -0.7499091, 0.5706370, -0.0474123, 0.0044916, -1.1571497, 0.5352764, 1.3833722]
        },
        {
            Family.Ordinal, true,
            [1.0704327, 0.4410433, 0.5060844, -0.6387670, 0.5313636, -0.1015339, -0.0352812, -2.8529464, -1.2863387, -0.4118833]
        },
        {
            Family.InverseGaussian, false,
            [0.5103287, 0.3413002, -0.1537477, -0.2877600, 0.2076957, 0.2984738, 0.0214586, -1.0487389]
        },
        {
            Family.InverseGaussian, true,
            [0.5289760, 0.3342889, -0.0938532, -0.2794874, 0.2297594, 0.3894447, 0.0097389, -0.4869650]
        },
    };

    [Theory]
    [MemberData(nameof(Estimates))]
    public void Estimates_agree_with_R(Family family, bool weighted, double[] expected)
    {
        (Method, Solver)[] routes =
            [(Method.Symmetric, Solver.Newton), (Method.Symmetric, Solver.Fista), (Method.Tucker, Solver.Auto)];
        foreach ((Method method, Solver solver) in routes)
        {
            TensorModel model = Fit(Sample.ToDataset(family, weighted), family, method, solver);
            double[] coefficients = model.ToCoefficients();
            double Symmetrised(int entry) => (coefficients[entry] + coefficients[(entry % 3 * 3) + (entry / 3)]) / 2;
            double[] rest = family == Family.InverseGaussian ? [model.Intercept] : [.. model.Thresholds];
            double[] actual = [.. OutcomeSample.Entries.Select(Symmetrised), .. model.CovariateEffects, .. rest];
            Close.Equal(expected, actual, 1e-4);
        }
    }

    [Theory]
    [InlineData(false, 0.6905259)]
    [InlineData(true, 0.6746899)]
    public void Concordance_agrees_with_R(bool weighted, double expected)
    {
        Dataset data = Sample.ToDataset(Family.Cox, weighted);
        double[] risks = new double[data.Subjects];
        Fit(data, Family.Cox).Predict(data.Matrices, data.Covariates, risks, data.Offset);

        (double concordant, double comparable) = new Concordance(data.Response, risks).Count(data.Weights);
        Assert.Equal(expected, concordant / comparable, 1e-6);
    }

    [Fact]
    public void The_probabilities_of_levels_agree_with_R()
    {
        double[] expected = [0.4035641, 0.3825719, 0.1095221, 0.1043419];
        Dataset data = Sample.ToDataset(Family.Ordinal);
        TensorModel model = Fit(data, Family.Ordinal);
        double[] probabilities = new double[4 * data.Subjects];
        model.Predict(data.Matrices, data.Covariates, probabilities);

        Close.Equal(expected, probabilities[..4], 1e-5);
        Assert.Equal(
            expected[1] + (2 * expected[2]) + (3 * expected[3]),
            model.PredictOne(Sample.Matrices.AsSpan(0, 9), data.Covariates.AsSpan(0, 1)),
            1e-4);
    }

    private static TensorModel Fit(Dataset data, Family family, Method method = Method.Symmetric, Solver solver = Solver.Auto)
    {
        var options = new FitOptions { Family = family, Method = method, Solver = solver, Penalty = 0, Tolerance = 1e-6 };
        return (TensorModel)TensorRegression.Fit(data, options, cancellation: TestContext.Current.CancellationToken).Model;
    }
}
