namespace SymTensorFast;

/// <summary>The algorithm that minimises the objective. All are judged by the same stationarity.</summary>
public enum Solver
{
    /// <summary>Whichever is expected to be fastest for the size of the problem.</summary>
    Auto,

    /// <summary>Accelerated proximal gradient, with backtracking and restart.</summary>
    Fista,

    /// <summary>Damped proximal Newton: far fewer passes over the data, each with more arithmetic.</summary>
    Newton,

    /// <summary>
    /// The paper's Algorithm 1, for comparison. It stops when its objective settles, mostly far from stationary.
    /// </summary>
    Paper,

    /// <summary>What solves ridge regression, at full rank and no L1 penalty. It is reported, and cannot be asked for.</summary>
    ConjugateGradient,
}
