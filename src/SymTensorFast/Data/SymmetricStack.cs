using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;

namespace SymTensorFast;

/// <summary>One symmetric matrix, or symmetric array of higher order, a subject, each stored as its unique entries.</summary>
[SuppressMessage("Naming", "CA1711", Justification = StackIsTheTerm)]
[SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsDifferInType)]
public sealed class SymmetricStack : TensorStack
{
    /// <summary>
    /// Makes a stack of zeros, to be filled with <see cref="TensorStack.SetMatrix(int, ReadOnlySpan{double}, bool)"/>.
    /// </summary>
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

    /// <summary>
    /// The values that a subject takes in memory that is wrapped: its triangle, rounded up to a multiple of 16.
    /// </summary>
    /// <exception cref="InputException">The number of regions is out of range.</exception>
    public static int RowLength(int regions) => Layout.Symmetric(regions).PaddedLength;

    /// <summary>A read-only stack over the caller's memory, which is checked and pinned but not copied.</summary>
    /// <param name="rows">
    /// <see cref="RowLength"/> values a subject: a <see cref="PackedOrder.Lower"/> triangle, and then zeros.
    /// They must not change until the stack is disposed.
    /// </param>
    /// <param name="subjects">The number of matrices.</param>
    /// <param name="regions">The side of each matrix.</param>
    /// <param name="allowMissing">Whether NaN marks a missing entry, which then takes the training mean.</param>
    /// <exception cref="InputException">The sizes disagree, an entry is not finite, or the padding is not 0.</exception>
    public static SymmetricStack Wrap(ReadOnlyMemory<double> rows, int subjects, int regions, bool allowMissing = false) =>
        new(BorrowedRows.Storage(rows, subjects, Layout.Symmetric(regions), allowMissing));

    /// <inheritdoc cref="Wrap(ReadOnlyMemory{double}, int, int, bool)"/>
    public static SymmetricStack Wrap(ReadOnlyMemory<float> rows, int subjects, int regions, bool allowMissing = false) =>
        new(BorrowedRows.Storage(rows, subjects, Layout.Symmetric(regions), allowMissing));

    /// <summary>Replaces one subject's matrix with one of which only a triangle is given.</summary>
    /// <exception cref="InputException">The length is wrong, or an entry is not finite.</exception>
    /// <exception cref="InvalidOperationException">The stack is read-only, or its arrays are not matrices.</exception>
    public void SetTriangle(int subject, ReadOnlySpan<double> triangle, PackedOrder order, bool allowMissing = false) =>
        SetHalf(subject, triangle, order, allowMissing);

    /// <inheritdoc cref="SetTriangle(int, ReadOnlySpan{double}, PackedOrder, bool)"/>
    [OverloadResolutionPriority(-1)]
    public void SetTriangle(int subject, ReadOnlySpan<float> triangle, PackedOrder order, bool allowMissing = false) =>
        SetHalf(subject, triangle, order, allowMissing);

    /// <inheritdoc/>
    public override SymmetricStack Select(ReadOnlySpan<int> subjects) =>
        new(Storage, RowsOf(subjects)) { Blocks = Blocks.Select(subjects) };

    /// <summary>Whether these are matrices that all have the same diagonal, where they have one.</summary>
    internal unsafe bool HasConstantDiagonal()
    {
        if (!Layout.IsTriangle)
        {
            return false;
        }

        double[] first = new double[Regions];
        Array.Fill(first, double.NaN);
        using PackedStorage.Lease lease = Storage.Acquire();
        for (int subject = 0; subject < Subjects; subject++)
        {
            void* row = Storage.Row(RowOf(subject));
            for (int region = 0; region < first.Length; region++)
            {
                int entry = Triangle.Index(region, region);
                double value = Precision == Precision.Double ? ((double*)row)[entry] : ((float*)row)[entry];
                first[region] = double.IsNaN(first[region]) ? value : first[region];

                // numpy.corrcoef leaves a few units of rounding on its diagonal.
                if (Math.Abs(value - first[region]) > 1e-6 * Math.Abs(value))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private void SetHalf<T>(int subject, ReadOnlySpan<T> triangle, PackedOrder order, bool allowMissing)
        where T : IFloatingPointIeee754<T>
    {
        if (!Layout.IsTriangle)
        {
            throw new InvalidOperationException($"These arrays have {Layout.Order} axes, not two. Use SetMatrix.");
        }

        double[] rented = ArrayPool<double>.Shared.Rent(Layout.Length);
        Span<double> packed = rented.AsSpan(0, Layout.Length);
        TrianglePacker.Pack(triangle, order, Regions, packed);
        SetPacked(subject, packed, allowMissing);
        ArrayPool<double>.Shared.Return(rented);
    }
}
