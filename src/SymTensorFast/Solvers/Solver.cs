namespace SymTensorFast;

/// <summary>The algorithm that minimises the objective. All stop by the same rule.</summary>
public enum Solver
{
    /// <summary>Whichever is expected to be fastest for the size of the problem.</summary>
    Auto,

    /// <summary>Accelerated proximal gradient, with backtracking and restart.</summary>
    Fista,

    /// <summary>Damped proximal Newton: far fewer passes over the data, each with more arithmetic.</summary>
    Newton,
}
