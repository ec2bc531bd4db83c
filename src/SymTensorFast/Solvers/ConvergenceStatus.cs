namespace SymTensorFast;

/// <summary>Why a fit stopped.</summary>
public enum ConvergenceStatus
{
    /// <summary>Stationarity fell below the tolerance.</summary>
    Converged,

    /// <summary>The iteration limit came first.</summary>
    IterationLimit,

    /// <summary>No step lowers the objective at the precision of the data: the tolerance is too tight.</summary>
    Stalled,
}
