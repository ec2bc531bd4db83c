namespace SymTensorFast;

/// <summary>Which half of a symmetric matrix a vector holds, row by row. A diagonal that is left out counts as 0.</summary>
public enum PackedOrder
{
    /// <summary>The lower triangle with the diagonal, as NumPy's tril_indices gives it.</summary>
    Lower,

    /// <summary>The lower triangle without the diagonal, as nilearn's discard_diagonal gives it.</summary>
    StrictLower,

    /// <summary>The upper triangle with the diagonal, as NumPy's triu_indices gives it.</summary>
    Upper,

    /// <summary>The upper triangle without the diagonal, as squareform gives it in SciPy and MATLAB.</summary>
    StrictUpper,
}
