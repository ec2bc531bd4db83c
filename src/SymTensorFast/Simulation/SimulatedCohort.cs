using SymTensorFast.Sampling;

namespace SymTensorFast;

/// <summary>Simulated subjects whose matrices are as correlated as real connectomes, with three outcomes.</summary>
public sealed class SimulatedCohort : IDisposable
{
    private readonly CohortOutcome _focal;
    private readonly CohortOutcome _diffuse;
    private readonly double[] _case;

    internal SimulatedCohort(
        SymmetricStack matrices, CohortOutcome focal, CohortOutcome diffuse, double[] cases, double[][] factors)
    {
        Matrices = matrices;
        Factors = factors;
        _focal = focal;
        _diffuse = diffuse;
        _case = cases;
    }

    /// <summary>One correlation matrix a subject. The cohort owns them.</summary>
    public SymmetricStack Matrices { get; }

    /// <summary>A response of which a few small sub-networks explain half the variance.</summary>
    public ReadOnlySpan<double> Focal => _focal.Response;

    /// <summary>A response of which a small effect on every edge explains half the variance.</summary>
    public ReadOnlySpan<double> Diffuse => _diffuse.Response;

    /// <summary>0 or 1, with log odds of 1.2 times the focal signal plus 0.6 times the diffuse one.</summary>
    public ReadOnlySpan<double> Case => _case;

    /// <summary>The coefficients behind <see cref="Focal"/>: regions x regions, row-major.</summary>
    public ReadOnlySpan<double> FocalTruth => _focal.Truth;

    /// <summary>The coefficients behind <see cref="Diffuse"/>: regions x regions, row-major.</summary>
    public ReadOnlySpan<double> DiffuseTruth => _diffuse.Truth;

    /// <inheritdoc cref="CohortDesign.DrawFactors"/>
    internal double[][] Factors { get; }

    /// <summary>Frees the matrices.</summary>
    public void Dispose() => Matrices.Dispose();
}
