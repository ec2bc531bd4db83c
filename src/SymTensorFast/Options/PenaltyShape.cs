namespace SymTensorFast;

/// <summary>How the penalty grows with a loading.</summary>
public enum PenaltyShape
{
    /// <summary>In proportion: the L1 penalty.</summary>
    Lasso,

    /// <summary>The minimax concave penalty, of concavity 3, which leaves large loadings unshrunk.</summary>
    Mcp,

    /// <summary>The smoothly clipped absolute deviation, of concavity 3.7, which does so too.</summary>
    Scad,
}
