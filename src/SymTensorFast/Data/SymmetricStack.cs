using System.Diagnostics.CodeAnalysis;
using SymTensorFast.Data;

namespace SymTensorFast;

/// <summary>One symmetric matrix, or symmetric array of higher order, a subject, each stored as its unique entries.</summary>
[SuppressMessage("Naming", "CA1711", Justification = StackIsTheTerm)]
public sealed class SymmetricStack : TensorStack
{
    /// <summary>Makes a stack of zeros, to be filled with <see cref="TensorStack.SetMatrix"/>.</summary>
    /// <exception cref="InputException">A size is out of range, or the stack cannot fit in memory.</exception>
    public SymmetricStack(int subjects, int regions, Precision precision = Precision.Double, int order = 2)
        : this(Allocate(subjects, Layout.Symmetric(regions, order), precision))
    {
    }

    internal SymmetricStack(PackedStorage storage, int[]? rows = null)
        : base(storage, rows)
    {
    }

    /// <summary>The side of each matrix.</summary>
    public int Regions => Dimensions[0];

    /// <summary>Copies <paramref name="subjects"/> full matrices, laid one after another.</summary>
    /// <param name="values">subjects x regions x regions entries. Mirror entries that differ by rounding are averaged.</param>
    /// <param name="subjects">The number of matrices.</param>
    /// <param name="regions">The side of each matrix.</param>
    /// <param name="precision">How to store them.</param>
    /// <param name="allowMissing">Whether NaN marks a missing entry, which then takes the training mean.</param>
    /// <param name="order">The axes of each array: 2 for matrices, 3 for regions x regions x regions, and so on.</param>
    /// <exception cref="InputException">The sizes disagree, or a matrix is asymmetric or not finite.</exception>
    public static SymmetricStack FromDense(
        ReadOnlySpan<double> values, int subjects, int regions, Precision precision = Precision.Double, bool allowMissing = false,
        int order = 2) => (SymmetricStack)Copy(values, subjects, Layout.Symmetric(regions, order), precision, allowMissing);

    /// <inheritdoc cref="FromDense"/>
    public static SymmetricStack FromDenseSingle(
        ReadOnlySpan<float> values, int subjects, int regions, Precision precision = Precision.Single, bool allowMissing = false,
        int order = 2) => (SymmetricStack)Copy(values, subjects, Layout.Symmetric(regions, order), precision, allowMissing);

    /// <inheritdoc/>
    public override SymmetricStack Select(ReadOnlySpan<int> subjects) => new(Storage, RowsOf(subjects));
}
