namespace SymTensorFast.Tests;

/// <summary>The objective and its optimality conditions for a finished model, by plain loops over full matrices.</summary>
internal sealed class PlainObjective
{
    public PlainObjective(Sample sample, SymmetricModel model)
    {
        int n = sample.Subjects, p = sample.Regions;
        double[] weights = sample.Weights ?? [.. Enumerable.Repeat(1.0, n)];
        double total = weights.Sum(), spread = 0,
            meanResponse = Enumerable.Range(0, n).Sum(i => weights[i] * sample.Response[i]) / total;
        double[] x = [.. sample.Matrices], c = new double[p * p], gradient = new double[p * p];
        for (int e = 0; e < p * p; e++)
        {
            int[] present = [.. Enumerable.Range(0, n).Where(i => !double.IsNaN(x[(i * p * p) + e]))];
            double mean = present.Sum(i => weights[i] * x[(i * p * p) + e]) / present.Sum(i => weights[i]);
            for (int i = 0; i < n; i++)
            {
                x[(i * p * p) + e] = double.IsNaN(x[(i * p * p) + e]) ? mean : x[(i * p * p) + e];
                spread += weights[i] / total * Math.Pow(x[(i * p * p) + e] - mean, 2);
            }

            c[e] = Enumerable.Range(0, model.Weights.Length)
                .Sum(r => model.Weights[r] * model.Factors[r][e / p] * model.Factors[r][e % p]);
        }

        int width = model.CovariateEffects.Length;
        double[] covariateSlopes = new double[width + 1];
        for (int i = 0; i < n; i++)
        {
            double[] z = [1, .. sample.Covariates.AsSpan(i * width, width)],
                effects = [model.Intercept, .. model.CovariateEffects];
            double eta = (sample.Offset?[i] ?? 0) + z.Zip(effects, (a, b) => a * b).Sum()
                + c.Select((value, e) => value * x[(i * p * p) + e]).Sum();
            (double loss, double score) = Terms(sample.Family, sample.Response[i], eta);
            Value += weights[i] / total * loss;
            gradient = [.. gradient.Select((sum, e) => sum + (weights[i] / total * score * x[(i * p * p) + e]))];
            covariateSlopes = [.. covariateSlopes.Select((sum, k) => sum + (weights[i] / total * score * z[k]))];
        }

        double working =
            sample.Family switch { Family.Binomial => meanResponse * (1 - meanResponse), Family.Poisson => meanResponse, _ => 1 };
        double ridge = model.Shrinkage * working * spread / n;
        Value += ridge / 2 * c.Sum(value => value * value);
        CovariateSlope = covariateSlopes.Max(Math.Abs);
        for (int r = 0; r < model.Weights.Length; r++)
        {
            double[] b = [.. model.Factors[r].Select(value => value * Math.Sqrt(Math.Abs(model.Weights[r])))];
            Value += model.Penalty * b.Sum(Math.Abs);
            for (int j = 0; j < p; j++)
            {
                double slope = 2 * Math.Sign(
                    model.Weights[r]) * b.Select((value, k) => value * (gradient[(j * p) + k] + (ridge * c[(j * p) + k]))).Sum();
                Violation = Math.Max(
                    Violation, b[j] == 0 ? Math.Abs(slope) - model.Penalty : Math.Abs(slope + (model.Penalty * Math.Sign(b[j]))));
            }
        }
    }

    public double Value { get; }

    public double Violation { get; }

    /// <summary>The largest derivative in the intercept or a covariate's effect.</summary>
    public double CovariateSlope { get; }

    private static (double Loss, double Score) Terms(Family family, double y, double eta)
    {
        double mean = Math.Exp(eta), probability = mean / (1 + mean);
        return family switch
        {
            Family.Gaussian => ((y - eta) * (y - eta) / 2, eta - y),
            Family.Binomial => (-Math.Log(y == 1 ? probability : 1 - probability), probability - y),
            Family.Poisson => ((y > 0 ? y * Math.Log(y / mean) : 0) - y + mean, mean - y),
            _ => (((y - mean) / mean) - Math.Log(y / mean), 1 - (y / mean)),
        };
    }
}
