namespace SymTensorFast;

/// <summary>Simulated subjects, with the coefficients that produced their responses.</summary>
public sealed class SimulatedStudy : IDisposable
{
    private readonly double[] _response;
    private readonly double[] _covariates;
    private readonly double[] _truth;

    internal SimulatedStudy(SymmetricStack matrices, double[] response, double[] covariates, double[] truth)
    {
        Matrices = matrices;
        _response = response;
        _covariates = covariates;
        _truth = truth;
    }

    /// <summary>One random correlation matrix a subject. The study owns them.</summary>
    public SymmetricStack Matrices { get; }

    /// <summary>One value a subject.</summary>
    public ReadOnlySpan<double> Response => _response;

    /// <summary>Row-major: five standard normal values a subject, each with an effect of 1.</summary>
    public ReadOnlySpan<double> Covariates => _covariates;

    /// <summary>The true coefficients: 64 x 64, row-major.</summary>
    public ReadOnlySpan<double> Truth => _truth;

    /// <summary>Frees the matrices.</summary>
    public void Dispose() => Matrices.Dispose();
}
