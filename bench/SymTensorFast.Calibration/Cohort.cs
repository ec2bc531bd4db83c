namespace SymTensorFast.Calibration;

/// <summary>Simulated subjects. The cohort owns their matrices.</summary>
internal sealed record Cohort(SymmetricStack Matrices, double[] Response, double[] Covariates, int[]? Groups) : IDisposable
{
    /// <summary>If so, a censored time is negated in <see cref="Response"/>.</summary>
    public bool HasEvents { get; init; }

    /// <summary>How many of the covariates are confounds.</summary>
    public int Confounds { get; init; }

    public Dataset Data => Subjects.WithConfounds(Confounds);

    private Dataset Subjects => HasEvents
        ? new Dataset(Matrices, Array.ConvertAll(Response, Math.Abs), Covariates)
            .WithEvents([.. Response.Select(time => time > 0)])
        : new Dataset(Matrices, Response, Covariates);

    public void Dispose() => Matrices.Dispose();
}
