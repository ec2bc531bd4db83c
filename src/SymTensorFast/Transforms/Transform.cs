namespace SymTensorFast;

/// <summary>What each subject's matrix goes through before a model sees it.</summary>
/// <remarks>
/// <see cref="Root"/> and <see cref="Log"/> need correlations or covariances. They undo Fisher's
/// z, restore a diagonal of 1 where it is 0 or NaN, and work on the regions that a subject has.
/// </remarks>
public enum Transform
{
    /// <summary>The matrix as given.</summary>
    None,

    /// <summary>The matrix square root.</summary>
    Root,

    /// <summary>Each eigenvalue e becomes ln(1 + e / (0.4 × the mean eigenvalue)).</summary>
    Log,

    /// <summary>ln(1 + x), entry by entry: for streamline counts.</summary>
    Log1p,

    /// <summary>Cross-validation picks among those that suit the data.</summary>
    Auto,
}
