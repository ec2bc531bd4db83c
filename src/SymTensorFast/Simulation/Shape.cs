namespace SymTensorFast;

/// <summary>The pattern of ones in a simulated study's 64 x 64 coefficient matrix.</summary>
/// <remarks>The paper only pictures its shapes, so these resemble them.</remarks>
public enum Shape
{
    /// <summary>A disc of radius 12 at the centre.</summary>
    Circle,

    /// <summary>Two bars, 8 by 32, crossing at the centre. Rank 2.</summary>
    Cross,

    /// <summary>Four wings around the centre, the lower pair the larger.</summary>
    Butterfly,

    /// <summary>Two blocks of 14 regions on the diagonal. Rank 2.</summary>
    TwoBox,

    /// <summary>Three blocks of 12 regions on the diagonal. Rank 3.</summary>
    ThreeBox,
}
