using System.Diagnostics.CodeAnalysis;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast;

/// <summary>One array of any order and shape a subject, for CP and Tucker regression.</summary>
[SuppressMessage("Naming", "CA1711", Justification = StackIsTheTerm)]
public sealed class DenseStack : TensorStack
{
    /// <summary>
    /// Makes a stack of zeros, to be filled with <see cref="TensorStack.SetMatrix(int, ReadOnlySpan{double}, bool)"/>.
    /// </summary>
    /// <exception cref="InputException">A size is out of range, or the stack cannot fit in memory.</exception>
    public DenseStack(int subjects, ReadOnlySpan<int> dimensions, Precision precision = Precision.Double)
        : this(Allocate(subjects, Layout.Dense(dimensions), precision))
    {
    }

    internal DenseStack(PackedStorage storage, int[]? rows = null)
        : base(storage, rows)
    {
    }

    /// <summary>Copies <paramref name="subjects"/> row-major arrays, laid one after another.</summary>
    /// <param name="values">Every entry of every subject.</param>
    /// <param name="subjects">The number of arrays.</param>
    /// <param name="dimensions">The size of each axis of one array.</param>
    /// <param name="precision">How to store them.</param>
    /// <param name="allowMissing">Whether NaN marks a missing entry, which then takes the training mean.</param>
    /// <exception cref="InputException">The sizes disagree, or an entry is not finite.</exception>
    public static DenseStack FromDense(
        ReadOnlySpan<double> values, int subjects, ReadOnlySpan<int> dimensions, Precision precision = Precision.Double,
        bool allowMissing = false) => (DenseStack)Copy(values, subjects, Layout.Dense(dimensions), precision, allowMissing);

    /// <inheritdoc/>
    public override DenseStack Select(ReadOnlySpan<int> subjects) =>
        new(Storage, RowsOf(subjects)) { Blocks = Blocks.Select(subjects) };
}
