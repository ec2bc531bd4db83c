using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Native;

namespace SymTensorFast;

/// <summary>One symmetric matrix a subject, each stored as its unique entries, outside the managed heap.</summary>
/// <remarks>Any number of threads may read a stack, and different threads may set different subjects.</remarks>
[SuppressMessage("Naming", "CA1711", Justification = "A stack of matrices is the term of the field, not a LIFO collection.")]
public sealed unsafe class SymmetricStack : IDisposable
{
    /// <summary>The storage row of each subject of a view; null in the stack that owns the storage.</summary>
    private readonly int[]? _rows;

    /// <summary>Makes a stack of zero matrices, to be filled with <see cref="SetMatrix(int, ReadOnlySpan{double}, bool)"/>.</summary>
    /// <exception cref="InputException">A size is not positive, or the stack cannot fit in memory.</exception>
    public SymmetricStack(int subjects, int regions, Precision precision = Precision.Double)
        : this(Allocate(subjects, regions, precision))
    {
    }

    internal SymmetricStack(PackedStorage storage, int[]? rows = null)
    {
        Storage = storage;
        _rows = rows;
    }

    /// <summary>The number of matrices.</summary>
    public int Subjects => _rows?.Length ?? Storage.Incomplete.Length;

    /// <summary>The side of each matrix.</summary>
    public int Regions => Storage.Regions;

    /// <summary>How the entries are stored.</summary>
    public Precision Precision => Storage.Precision;

    internal PackedStorage Storage { get; }

    /// <summary>Copies <paramref name="subjects"/> full matrices, laid one after another.</summary>
    /// <param name="values">subjects x regions x regions entries. Mirror entries that differ by rounding are averaged.</param>
    /// <param name="subjects">The number of matrices.</param>
    /// <param name="regions">The side of each matrix.</param>
    /// <param name="precision">How to store them.</param>
    /// <param name="allowMissing">Whether NaN marks a missing entry, which then takes the training mean.</param>
    /// <exception cref="InputException">The sizes disagree, or a matrix is asymmetric or not finite.</exception>
    public static SymmetricStack FromDense(
        ReadOnlySpan<double> values, int subjects, int regions, Precision precision = Precision.Double, bool allowMissing = false) =>
        Copy(values, subjects, regions, precision, allowMissing);

    /// <inheritdoc cref="FromDense"/>
    public static SymmetricStack FromDenseSingle(
        ReadOnlySpan<float> values, int subjects, int regions, Precision precision = Precision.Single, bool allowMissing = false) =>
        Copy(values, subjects, regions, precision, allowMissing);

    /// <summary>Replaces one subject's matrix with a full regions x regions one.</summary>
    /// <exception cref="InputException">The size is wrong, or the matrix is asymmetric or not finite.</exception>
    /// <exception cref="InvalidOperationException">The stack is a read-only store.</exception>
    public void SetMatrix(int subject, ReadOnlySpan<double> matrix, bool allowMissing = false) =>
        Set(subject, matrix, allowMissing);

    /// <summary>Writes one subject's full matrix, with NaN for missing entries.</summary>
    /// <exception cref="InputException">The destination does not hold regions x regions entries.</exception>
    public void CopyMatrixTo(int subject, Span<double> destination)
    {
        RequireMatrixSize(destination.Length);
        double[] packed = ArrayPool<double>.Shared.Rent(Triangle.Length(Regions));
        CopyPackedTo(subject, packed);
        Triangle.Unpack(packed, Regions, destination);
        ArrayPool<double>.Shared.Return(packed);
    }

    /// <summary>A view of some subjects, in the order given. It copies no matrix, and lives as long as this stack.</summary>
    public SymmetricStack Select(ReadOnlySpan<int> subjects)
    {
        int[] rows = new int[subjects.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = RowOf(subjects[i]);
        }

        return new SymmetricStack(Storage, rows);
    }

    /// <summary>Frees the matrices. Disposing a view does nothing.</summary>
    public void Dispose()
    {
        if (_rows is null)
        {
            Storage.Dispose();
        }
    }

    internal int RowOf(int subject)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(subject);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(subject, Subjects);
        return _rows is null ? subject : _rows[subject];
    }

    internal bool IsIncomplete(int subject) => Storage.Incomplete[RowOf(subject)];

    /// <summary>Stores a triangle in the layout of <see cref="Triangle"/>, without padding.</summary>
    internal void SetPacked(int subject, ReadOnlySpan<double> packed, bool allowMissing)
    {
        if (!Storage.Writable)
        {
            throw new InvalidOperationException("This stack is a read-only store.");
        }

        int row = RowOf(subject), length = Triangle.Length(Regions);
        ArgumentOutOfRangeException.ThrowIfNotEqual(packed.Length, length);
        using PackedStorage.Lease lease = Storage.Acquire();
        Storage.Incomplete[row] = MatrixPacker.Check(packed, subject, Precision, allowMissing);
        if (Precision == Precision.Double)
        {
            packed.CopyTo(new Span<double>(Storage.Row(row), length));
        }
        else
        {
            TensorPrimitives.ConvertTruncating(packed, new Span<float>(Storage.Row(row), length));
        }
    }

    internal void CopyPackedTo(int subject, Span<double> destination)
    {
        int row = RowOf(subject), length = Triangle.Length(Regions);
        using PackedStorage.Lease lease = Storage.Acquire();
        if (Precision == Precision.Double)
        {
            new ReadOnlySpan<double>(Storage.Row(row), length).CopyTo(destination);
        }
        else
        {
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<float>(Storage.Row(row), length), destination);
        }
    }

    private static PackedStorage Allocate(int subjects, int regions, Precision precision)
    {
        if (subjects < 1 || regions < 1 || regions > Triangle.MaxRegions)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"A stack needs at least 1 subject and 1 to {Triangle.MaxRegions} regions, not {subjects} and {regions}.");
        }

        if (!Enum.IsDefined(precision))
        {
            throw new InputException(InputProblem.InvalidOption, $"The precision must be Double or Single, not {precision}.");
        }

        double bytes = (double)subjects * PackedStorage.BytesPerRow(regions, precision);
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"{subjects} matrices of {regions} regions need {bytes / 1e9:0.0} GB, and there is {available / 1e9:0.0} GB of memory. Use single precision, or pack them into a store.");
        }

        var memory = new AlignedMemory((long)bytes);
        return new PackedStorage(memory, memory.Offset, regions, precision, new bool[subjects], writable: true);
    }

    private static SymmetricStack Copy<T>(ReadOnlySpan<T> values, int subjects, int regions, Precision precision, bool allowMissing)
        where T : IFloatingPointIeee754<T>
    {
        double expected = (double)subjects * regions * regions;
        if (values.Length != expected)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"{subjects} matrices of {regions} x {regions} have {expected} entries, but {values.Length} were given.");
        }

        var stack = new SymmetricStack(subjects, regions, precision);
        try
        {
            for (int subject = 0, size = regions * regions; subject < subjects; subject++)
            {
                stack.Set(subject, values.Slice(subject * size, size), allowMissing);
            }

            return stack;
        }
        catch
        {
            stack.Dispose();
            throw;
        }
    }

    private void Set<T>(int subject, ReadOnlySpan<T> matrix, bool allowMissing)
        where T : IFloatingPointIeee754<T>
    {
        RequireMatrixSize(matrix.Length);
        int length = Triangle.Length(Regions);
        double[] packed = ArrayPool<double>.Shared.Rent(length);
        MatrixPacker.Pack(matrix, Regions, subject, packed);
        SetPacked(subject, packed.AsSpan(0, length), allowMissing);
        ArrayPool<double>.Shared.Return(packed);
    }

    private void RequireMatrixSize(int length)
    {
        if (length != Regions * Regions)
        {
            throw new InputException(
                InputProblem.SizeMismatch, $"A matrix of this stack has {Regions} x {Regions} entries, not {length}.");
        }
    }
}
