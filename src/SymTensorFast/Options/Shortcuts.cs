namespace SymTensorFast;

/// <summary>
/// The fast paths that cross-validation may take where they pay. Tests and benchmarks turn them off, to compare.
/// </summary>
[Flags]
internal enum Shortcuts
{
    None = 0,
    SingleCopy = 1,
    Gram = 2,
    All = SingleCopy | Gram,
}
