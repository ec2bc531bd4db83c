using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SymTensorFast.Data;

/// <summary>A caller's memory, pinned for as long as a stack reads it.</summary>
internal sealed unsafe class BorrowedRows : SafeBuffer
{
    private MemoryHandle _pin;

    private BorrowedRows(MemoryHandle pin, long bytes)
        : base(ownsHandle: true)
    {
        _pin = pin;
        SetHandle((nint)pin.Pointer);
        Initialize((ulong)bytes);
    }

    /// <summary>Checks padded packed rows as they would be checked when stored, and pins them.</summary>
    /// <exception cref="InputException">The length is wrong, an entry is not finite, or the padding is not 0.</exception>
    public static PackedStorage Storage<T>(ReadOnlyMemory<T> rows, int subjects, Layout layout, bool allowMissing)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int stride = layout.PaddedLength;
        if (subjects < 1 || rows.Length != (long)subjects * stride)
        {
            throw new InputException(
                InputProblem.SizeMismatch,
                $"{rows.Length} values are not {subjects} row(s) of {stride}: a triangle of {layout.Length}, and then zeros. "
                + $"Pad each row to RowLength, or have the triangles copied by SetTriangle.");
        }

        Precision precision = typeof(T) == typeof(float) ? Precision.Single : Precision.Double;
        bool[] incomplete = new bool[subjects];
        double[] widened = new double[stride];
        for (int subject = 0; subject < subjects; subject++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(rows.Span.Slice(subject * stride, stride), widened);
            incomplete[subject] = MatrixPacker.Check(widened.AsSpan(0, layout.Length), subject, precision, allowMissing);
            if (widened.AsSpan(layout.Length).ContainsAnyExcept(0))
            {
                throw new InputException(
                    InputProblem.SizeMismatch,
                    $"The row of subject {subject} has values after its first {layout.Length}. Fill its padding with zeros.");
            }
        }

        var memory = new BorrowedRows(rows.Pin(), (long)rows.Length * sizeof(T));
        return new PackedStorage(memory, offset: 0, layout, precision, incomplete, writable: false);
    }

    protected override bool ReleaseHandle()
    {
        _pin.Dispose();
        return true;
    }
}
