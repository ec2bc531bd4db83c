using MathNet.Numerics.Distributions;
using SymTensorFast.Families;

namespace SymTensorFast.Tests;

/// <summary>
/// Arrays of independent entries, or their symmetric means, with responses that follow known sparse coefficients.
/// </summary>
internal sealed record TensorSample(
    int[] Dimensions, bool IsSymmetric, double[][] Arrays, double[][] Truth, double[] Response, double[] Covariate)
{
    public static TensorSample Draw(Family family, int[] dimensions, bool symmetric, int subjects = 400, int outputs = 1)
    {
        var random = new Random(3);
        int[][] indices = Indices(dimensions);
        string[] keys = [.. indices.Select(index => string.Join(',', symmetric ? [.. index.Order()] : index))];
        double[][] arrays = [.. Enumerable.Range(0, subjects).Select(_ =>
        {
            Dictionary<string, double> values = keys.Distinct()
                .ToDictionary(key => key, _ => 0.2 + Normal.Sample(random, 0, 0.5));
            return keys.Select(key => values[key]).ToArray();
        })];

        // Two components: the first two indices of every axis, and the last two with opposite signs.
        double[][] truth = [.. Enumerable.Range(0, outputs).Select(output => indices.Select(index =>
            (index.All(i => i < 2) ? Math.Cos(2 * Math.PI * output / 3) : 0)
            - ((outputs == 1 ? 0.8 : Math.Sin(2 * Math.PI * output / 3))
                * index.Select((i, axis) => i == dimensions[axis] - 1 ? 1 : i == dimensions[axis] - 2 ? -1 : 0)
                    .Aggregate((a, b) => a * b)))
            .Select(value => value * 2 / Math.Pow(symmetric ? 1.9 : 1.4, dimensions.Length)).ToArray())];
        double[] covariate = [.. arrays.Select(_ => Normal.Sample(random, 0, 1))];
        double[] response = [.. arrays.SelectMany((array, i) =>
        {
            double[] etas = [.. truth.Select(
                (own, k) => own.Zip(array, (c, x) => c * (x - 0.2)).Sum() + (covariate[i] / (2 + k)))];
            return family == Family.Multinomial
                ? [Categorical.Sample(random, [.. etas.Select(Math.Exp)])]
                : etas.Select(eta => family switch
                {
                    Family.Gaussian => eta + Normal.Sample(random, 0, 0.2),
                    Family.Binomial => Bernoulli.Sample(random, Likelihood.Of(family).Mean(eta)),
                    Family.Poisson => Poisson.Sample(random, Math.Exp(1 + eta)),
                    _ => Gamma.Sample(random, 10, 10 / Math.Exp(eta)),
                }).ToArray();
        })];
        return new TensorSample(dimensions, symmetric, arrays, truth, response, covariate);
    }

    public static int[][] Indices(IEnumerable<int> dimensions) => dimensions.Aggregate(
        (int[][])[[]],
        (heads, size) => [.. heads.SelectMany(head => Enumerable.Range(0, size).Select(i => (int[])[.. head, i]))]);

    public Dataset ToDataset()
    {
        double[] values = [.. Arrays.SelectMany(array => array)];
        TensorStack stack = IsSymmetric
            ? SymmetricStack.FromDense(values, Arrays.Length, Dimensions[0], order: Dimensions.Length)
            : DenseStack.FromDense(values, Arrays.Length, Dimensions);
        return new Dataset(stack, Response, Covariate, responses: Response.Length / Arrays.Length);
    }

    /// <summary>The squared error of some coefficients, as a share of that of zeros.</summary>
    public double RelativeError(double[] coefficients, int output = 0) =>
        coefficients.Zip(Truth[output], (c, t) => (c - t) * (c - t)).Sum() / Truth[output].Sum(t => t * t);
}
