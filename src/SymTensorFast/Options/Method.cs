namespace SymTensorFast;

/// <summary>The form that the coefficients take.</summary>
public enum Method
{
    /// <summary>
    /// A sum of components that have one factor for all axes. It gives a <see cref="SymmetricModel"/> or a
    /// <see cref="JointModel"/>.
    /// </summary>
    Symmetric,

    /// <summary>
    /// A sum of components that have a factor for each axis, for arrays of any shape. It gives a <see cref="CpModel"/>.
    /// </summary>
    Cp,

    /// <summary>
    /// CP regression of symmetric arrays, averaged over all orders of its axes. It gives a <see cref="CpModel"/>.
    /// </summary>
    SymmetrizedCp,

    /// <summary>
    /// A core times a few factors along each axis, for arrays of any shape. It gives a <see cref="TuckerModel"/>.
    /// </summary>
    Tucker,
}
