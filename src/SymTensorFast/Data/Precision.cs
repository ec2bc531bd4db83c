using System.Diagnostics.CodeAnalysis;

namespace SymTensorFast;

/// <summary>How a stack stores its entries. Models and sums over subjects are always double.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the names of the two precisions.")]
public enum Precision
{
    /// <summary>Eight bytes an entry.</summary>
    Double,

    /// <summary>Four bytes an entry: half the memory, and about twice the speed on large data.</summary>
    Single,
}
