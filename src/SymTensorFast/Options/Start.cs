namespace SymTensorFast;

/// <summary>Where a fit begins. Except for the default, every fit of a path or a fold begins there anew.</summary>
public enum Start
{
    /// <summary>A decomposition of a ridge estimate.</summary>
    Spectral,

    /// <summary>A symmetric decomposition of symmetrized CP regression: the paper's constructed start.</summary>
    Cp,

    /// <summary>Normal random factors.</summary>
    Random,
}
