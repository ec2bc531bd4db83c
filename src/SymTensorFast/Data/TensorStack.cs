using System.Buffers;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Native;

namespace SymTensorFast;

/// <summary>
/// One array a subject, outside the managed heap: a <see cref="SymmetricStack"/> or a <see cref="DenseStack"/>.
/// </summary>
/// <remarks>Any number of threads may read a stack, and different threads may set different subjects.</remarks>
[SuppressMessage("Naming", "CA1711", Justification = StackIsTheTerm)]
public abstract unsafe class TensorStack : IDisposable
{
    private protected const string StackIsTheTerm = "A stack of matrices is the term of the field, not a LIFO collection.";
    private protected const string OverloadsDifferInType = "The overloads differ only in the type of a required argument.";

    /// <summary>The storage row of each subject of a view; null in the stack that owns the storage.</summary>
    private readonly int[]? _rows;

    private protected TensorStack(PackedStorage storage, int[]? rows)
    {
        Storage = storage;
        _rows = rows;
        Blocks = Blocks.Of(Subjects);
    }

    /// <summary>The number of arrays.</summary>
    public int Subjects => _rows?.Length ?? Storage.Incomplete.Length;

    /// <summary>The size of each axis of a subject's array.</summary>
    public ImmutableArray<int> Dimensions => Layout.Dimensions;

    /// <summary>How the entries are stored.</summary>
    public Precision Precision => Storage.Precision;

    internal PackedStorage Storage { get; }

    internal Layout Layout => Storage.Layout;

    /// <summary>How sums over these subjects are divided, and among whom.</summary>
    internal Blocks Blocks { get; set; }

    /// <summary>Replaces one subject's array with a full row-major one.</summary>
    /// <exception cref="InputException">
    /// The size is wrong, or the array is not finite, or not symmetric where it must be.
    /// </exception>
    /// <exception cref="InvalidOperationException">The stack is a store, or wraps the caller's memory.</exception>
    public void SetMatrix(int subject, ReadOnlySpan<double> matrix, bool allowMissing = false) =>
        Set(subject, matrix, allowMissing);

    /// <inheritdoc cref="SetMatrix(int, ReadOnlySpan{double}, bool)"/>
    [OverloadResolutionPriority(-1)] // A list of whole numbers would otherwise be rounded to single precision.
    [SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsDifferInType)]
    public void SetMatrix(int subject, ReadOnlySpan<float> matrix, bool allowMissing = false) =>
        Set(subject, matrix, allowMissing);

    /// <summary>Writes one subject's full row-major array, with NaN for missing entries.</summary>
    /// <exception cref="InputException">The destination has another size.</exception>
    public void CopyMatrixTo(int subject, Span<double> destination)
    {
        RequireFullLength(destination.Length);
        double[] packed = ArrayPool<double>.Shared.Rent(Layout.Length);
        CopyPackedTo(subject, packed);
        Layout.Unpack(packed, destination);
        ArrayPool<double>.Shared.Return(packed);
    }

    /// <summary>A view of some subjects, in the order given. It copies no array, and lives as long as this stack.</summary>
    [SuppressMessage("Naming", "CA1716", Justification = "No other assembly can override it.")]
    public abstract TensorStack Select(ReadOnlySpan<int> subjects);

    /// <summary>Frees the arrays. Disposing a view does nothing.</summary>
    [SuppressMessage("Usage", "CA1816", Justification = "Only this assembly derives from it, and never with a finalizer.")]
    public void Dispose()
    {
        if (_rows is null)
        {
            Storage.Dispose();
        }
    }

    /// <summary>The stack that owns some storage, of the kind that its layout calls for.</summary>
    internal static TensorStack Over(PackedStorage storage) =>
        storage.Layout.IsSymmetric ? new SymmetricStack(storage) : new DenseStack(storage);

    /// <summary>A stack of zeros.</summary>
    internal static TensorStack Create(int subjects, Layout layout, Precision precision) =>
        Over(Allocate(subjects, layout, precision));

    internal int RowOf(int subject)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(subject);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(subject, Subjects);
        return _rows is null ? subject : _rows[subject];
    }

    internal bool IsIncomplete(int subject) => Storage.Incomplete[RowOf(subject)];

    /// <summary>Stores a row in the stack's layout, without padding.</summary>
    internal void SetPacked(int subject, ReadOnlySpan<double> packed, bool allowMissing)
    {
        if (!Storage.Writable)
        {
            throw new InvalidOperationException("This stack is a read-only store, or wraps memory of the caller's.");
        }

        int row = RowOf(subject);
        int length = Layout.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(packed.Length, length);
        using PackedStorage.Lease lease = Storage.Acquire();
        Storage.Incomplete[row] = MatrixPacker.Check(packed, subject, Precision, allowMissing, Layout);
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
        int row = RowOf(subject);
        int length = Layout.Length;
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

    private protected static PackedStorage Allocate(int subjects, Layout layout, Precision precision)
    {
        if (subjects < 1)
        {
            throw new InputException(InputProblem.SizeMismatch, $"A stack needs at least 1 subject, not {subjects}.");
        }

        if (!Enum.IsDefined(precision))
        {
            throw new InputException(InputProblem.InvalidOption, $"The precision must be Double or Single, not {precision}.");
        }

        double bytes = (double)subjects * layout.RowBytes(precision);
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"{subjects} arrays of {layout} need {bytes / 1e9:0.0} GB, and there is {available / 1e9:0.0} GB of memory. "
                + $"Use single precision, or pack them into a store.");
        }

        var memory = new AlignedMemory((long)bytes);
        return new PackedStorage(memory, memory.Offset, layout, precision, new bool[subjects], writable: true);
    }

    private protected static TensorStack Copy<T>(
        ReadOnlySpan<T> values, int subjects, Layout layout, Precision precision, bool allowMissing)
        where T : IFloatingPointIeee754<T>
    {
        long expected = (long)subjects * layout.FullLength;
        if (values.Length != expected)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"{subjects} arrays of {layout} have {expected} entries, but {values.Length} were given.");
        }

        TensorStack stack = Create(subjects, layout, precision);
        try
        {
            for (int subject = 0; subject < subjects; subject++)
            {
                stack.Set(subject, values.Slice(subject * layout.FullLength, layout.FullLength), allowMissing);
            }

            return stack;
        }
        catch
        {
            stack.Dispose();
            throw;
        }
    }

    private protected int[] RowsOf(ReadOnlySpan<int> subjects) => Array.ConvertAll(subjects.ToArray(), RowOf);

    private void Set<T>(int subject, ReadOnlySpan<T> array, bool allowMissing)
        where T : IFloatingPointIeee754<T>
    {
        RequireFullLength(array.Length);
        double[] packed = ArrayPool<double>.Shared.Rent(Layout.Length);
        ArrayPacker.Pack(array, Layout, subject, packed);
        SetPacked(subject, packed.AsSpan(0, Layout.Length), allowMissing);
        ArrayPool<double>.Shared.Return(packed);
    }

    private void RequireFullLength(int length)
    {
        if (length != Layout.FullLength)
        {
            throw new InputException(InputProblem.SizeMismatch, $"An array of this stack has {Layout} entries, not {length}.");
        }
    }
}
