using SymTensorFast.Families;

namespace SymTensorFast.Tests;

/// <summary>A small study in plain arrays: matrices with a strong shared mode, a rank-2 signal and two covariates.</summary>
internal sealed record Sample(Family Family, int Regions, double[] Matrices, double[] Response, double[] Covariates)
{
    public double[]? Weights { get; init; }

    public double[]? Offset { get; init; }

    public int Subjects => Response.Length;

    public int Size => Regions * Regions;

    public static Sample Draw(Family family, int subjects = 150, int regions = 12, int seed = 1)
    {
        var random = new Random(seed);
        double[] matrices = new double[subjects * regions * regions], response = new double[subjects];
        double[] covariates = new double[2 * subjects];
        for (int i = 0; i < subjects; i++)
        {
            Span<double> matrix = matrices.AsSpan(i * regions * regions, regions * regions);
            (covariates[2 * i], covariates[(2 * i) + 1]) = (Normal(), 40 + (5 * Normal()));
            double shared = (0.15 * Normal()) + (0.05 * covariates[2 * i]), eta = 0.5 * covariates[2 * i];
            for (int j = 0; j < regions; j++)
            {
                for (int k = 0; k <= j; k++)
                {
                    double entry = shared + (0.2 * Normal());
                    matrix[(j * regions) + k] = matrix[(k * regions) + j] = j == k ? 1 : 0.3 + entry;
                    eta += j == k ? 0 : 2 * Truth(j, k) * entry;
                }
            }

            response[i] = family switch
            {
                Family.Gaussian => 10 + eta + (0.3 * Normal()),
                Family.Binomial => random.NextDouble() < Likelihood.Of(family).Mean(2 * eta) ? 1 : 0,
                Family.Poisson => Math.Floor(4 * Math.Exp(eta / 2) * (0.5 + random.NextDouble())),
                _ => Math.Exp((eta / 2) + (0.2 * Normal())),
            };
        }

        return new Sample(family, regions, matrices, response, covariates);

        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
    }

    /// <summary>Regions 0 to 3 act together one way, and 5 to 8 the other.</summary>
    public static double Truth(int j, int k) => j < 4 && k < 4 ? 0.5 : j is > 4 and < 9 && k is > 4 and < 9 ? -0.4 : 0;

    public Sample WithWeightsAndOffset() => this with
    {
        Weights = [.. Enumerable.Range(0, Subjects).Select(i => 1.0 + (i % 3))],
        Offset = [.. Enumerable.Range(0, Subjects).Select(i => 0.2 * Math.Sin(i))],
    };

    /// <summary>Every seventh subject lacks a region.</summary>
    public Sample WithMissingRegions()
    {
        double[] matrices = [.. Matrices];
        for (int i = 0; i < Subjects; i += 7)
        {
            for (int k = 0, region = i % 3; k < Regions; k++)
            {
                matrices[(i * Size) + (region * Regions) + k] = matrices[(i * Size) + (k * Regions) + region] = double.NaN;
            }
        }

        return this with { Matrices = matrices };
    }

    public Dataset ToDataset(Precision precision = Precision.Double) => new(
        SymmetricStack.FromDense(Matrices, Subjects, Regions, precision, allowMissing: true), Response, Covariates,
        Weights, Offset);
}
