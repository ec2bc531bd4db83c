namespace SymTensorFast.Calibration;

/// <summary>Simulated subjects. The cohort owns their matrices.</summary>
internal sealed record Cohort(SymmetricStack Matrices, double[] Response, double[] Covariates, int[]? Groups) : IDisposable
{
    public Dataset Data => new(Matrices, Response, Covariates);

    public void Dispose() => Matrices.Dispose();
}
