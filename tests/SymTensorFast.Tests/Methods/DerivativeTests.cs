using SymTensorFast.Execution;
using SymTensorFast.Fitting;
using SymTensorFast.Forms;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;
using SymTensorFast.Starts;

namespace SymTensorFast.Tests;

[Trait("Category", "Kernels")]
public sealed class DerivativeTests : IDisposable
{
    private readonly Worker _worker = new();

    public static TheoryData<Method, Family, int[], bool, int> Cases => new()
    {
        { Method.Symmetric, Family.Gaussian, [5, 5, 5], true, 1 },
        { Method.Symmetric, Family.Poisson, [4, 4, 4, 4], true, 1 },
        { Method.Symmetric, Family.Gaussian, [6, 6], true, 3 },
        { Method.Symmetric, Family.Multinomial, [6, 6], true, 3 },
        { Method.Cp, Family.Binomial, [6, 6], true, 1 },
        { Method.Cp, Family.Gamma, [4, 6, 5], false, 1 },
        { Method.Tucker, Family.Gaussian, [5, 7], false, 1 },
        { Method.Tucker, Family.Binomial, [4, 4, 4], true, 1 },
    };

    public void Dispose() => _worker.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void Slope_and_Hessian_agree_with_finite_differences(
        Method method, Family family, int[] dimensions, bool symmetric, int outputs)
    {
        Dataset data = TensorSample.Draw(family, dimensions, symmetric, 200, outputs).ToDataset();
        TrainingProblem problem = TrainingProblem.Checked(
            data, family, _worker).WithSample([.. Enumerable.Range(0, 200)], _worker);
        var fitter = new Fitter(problem, new Setting(new PathOptions { Method = method }, Rank: 2, Shrinkage: 1), _worker);
        ModelObjective objective = fitter.Objective;
        Iterate iterate = fitter.Iterate;
        double[] point = [.. Enumerable.Range(1, iterate.Parameters.Length).Select(i => i % 7 == 0 ? 0 : 0.4 * Math.Sin(i * i))];
        IEnumerable<double> signs = Enumerable.Range(0, iterate.Signs.Length).Select(term => term == 1 ? -1.0 : 1);
        fitter.Begin(new WarmStart([.. point, .. signs]));
        objective.Refine(iterate);
        int[] variables = [.. Enumerable.Range(0, point.Length)];

        Close.Equal(
            [.. variables.Select(i => Differences.Of(objective, iterate, i, moved => [moved.Smooth], _worker.Arena)[0])],
            iterate.Slope.Span.ToArray(),
            1e-6);

        // Classes share one shape of curvature, and weights are compared only with the factors: their own block is a sphere's.
        (PaddedSquare matrix, double unit) = objective.Hessian(iterate, variables, _worker.Arena);
        foreach (int row in variables[..iterate.Loadings.Length])
        {
            double[] expected = Differences.Of(objective, iterate, row, moved => moved.Slope.Span.ToArray(), _worker.Arena);
            double tolerance = (family == Family.Multinomial ? 0.25 : 5e-3) * expected.Max(Math.Abs);
            Close.Equal(expected, [.. matrix.Row(row).ToArray().Select(value => value * unit)], tolerance);
        }
    }
}
