namespace SymTensorFast;

/// <summary>The fast paths that a fit may take where they pay. Tests and benchmarks turn them off, to compare.</summary>
[Flags]
internal enum Shortcuts
{
    None = 0,
    Rounding = 1,
    Gram = 2,
    WorkingSets = 4,
    All = Rounding | Gram | WorkingSets,
}
