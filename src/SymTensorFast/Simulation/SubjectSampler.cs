using System.Buffers;
using SymTensorFast.Data;

namespace SymTensorFast.Sampling;

/// <summary>
/// Draws the subjects of a simulated study one at a time, for any number of regions. A subject depends only on the seed
/// and its own number, so threads may share a sampler and draw in any order.
/// </summary>
internal sealed class SubjectSampler
{
    public const int CovariateCount = 5;

    private readonly int _regions;
    private readonly long _seed;

    /// <summary>The packed entries where the truth is not zero, each weighted by how often the full matrix holds it.</summary>
    private readonly (int Entry, double Weight)[] _signal;

    /// <param name="truth">The full symmetric coefficient matrix.</param>
    /// <param name="regions">Its side.</param>
    /// <param name="seed">The study's seed.</param>
    public SubjectSampler(ReadOnlySpan<double> truth, int regions, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(regions);
        ArgumentOutOfRangeException.ThrowIfNotEqual(truth.Length, (long)regions * regions);
        var signal = new List<(int, double)>();
        for (int row = 0; row < regions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double coefficient = truth[(row * regions) + column];
                if (coefficient != 0)
                {
                    signal.Add((Triangle.Index(row, column), row == column ? coefficient : 2 * coefficient));
                }
            }
        }

        _regions = regions;
        _seed = seed;
        _signal = [.. signal];
    }

    /// <summary>
    /// Writes a subject's matrix, in the layout of <see cref="Triangle"/>, and covariates; returns its response.
    /// </summary>
    public double Draw(long subject, Span<double> packed, Span<double> covariates)
    {
        // Negative streams, so that folds shuffled with the study's own seed are independent of its subjects.
        var random = new SeededRandom(_seed, ~subject);
        double[] eigenvalues = ArrayPool<double>.Shared.Rent(_regions);
        RandomCorrelation.DrawSpectrum(ref random, eigenvalues.AsSpan(0, _regions));
        RandomCorrelation.Draw(ref random, eigenvalues.AsSpan(0, _regions), packed);
        ArrayPool<double>.Shared.Return(eigenvalues);

        NormalSampler.Fill(ref random, covariates[..CovariateCount]);
        double response = random.NextNormal();
        foreach (double covariate in covariates[..CovariateCount])
        {
            response += covariate;
        }

        foreach ((int entry, double weight) in _signal)
        {
            response += weight * packed[entry];
        }

        return response;
    }
}
