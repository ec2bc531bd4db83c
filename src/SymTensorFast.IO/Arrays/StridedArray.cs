using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SymTensorFast.IO;

/// <summary>A dense array somewhere in a file. Its slices are views, so one subject is read without the others.</summary>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Strides">For each axis, the elements from one index to the next.</param>
/// <param name="Type">How an element is stored.</param>
/// <param name="Bytes">Unpacked on first use, so that variables nobody asks for cost nothing.</param>
/// <param name="Offset">The byte at which the first element starts.</param>
internal sealed record StridedArray(int[] Shape, long[] Strides, ElementType Type, Lazy<ByteSource> Bytes, long Offset)
    : NumericArray(Shape)
{
    /// <summary>A value is what is stored times the slope, plus the intercept.</summary>
    public (double Slope, double Intercept) Scale { get; init; } = (1, 0);

    /// <summary>MATLAB's users put subjects last, and others first. NumPy's memory order says nothing of that.</summary>
    public bool IsFromMatlab { get; init; }

    public static StridedArray Dense(int[] shape, bool columnMajor, ElementType type, Lazy<ByteSource> bytes, long offset)
    {
        long[] strides = new long[shape.Length];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            strides[axis] = CountOf(columnMajor ? shape.AsSpan(0, axis) : shape.AsSpan(axis + 1));
        }

        return new StridedArray(shape, strides, type, bytes, offset) { IsFromMatlab = columnMajor };
    }

    public static StridedArray OfDoubles(ByteSource bytes, int rows, int columns) =>
        Dense([rows, columns], columnMajor: false, ElementType.NativeDouble, new Lazy<ByteSource>(bytes), 0);

    /// <summary>The array at one index of an axis, without that axis.</summary>
    public StridedArray Slice(int axis, int index) => this with
    {
        Shape = [.. Shape.AsSpan(0, axis), .. Shape.AsSpan(axis + 1)],
        Strides = [.. Strides.AsSpan(0, axis), .. Strides.AsSpan(axis + 1)],
        Labels = Labels.Length == 0 ? [] : [.. Labels.AsSpan(0, axis), .. Labels.AsSpan(axis + 1)],
        TimeAxis = TimeAxis == axis ? null : TimeAxis - (TimeAxis > axis ? 1 : 0),
        Offset = Offset + (index * Strides[axis] * Type.Size),
    };

    /// <summary>Part of an axis, without labels.</summary>
    public StridedArray Range(int axis, int start, int length)
    {
        int[] shape = [.. Shape];
        shape[axis] = length;
        return this with { Shape = shape, Labels = [], Offset = Offset + (start * Strides[axis] * Type.Size) };
    }

    /// <summary>Without axes of length 1, as long as more than two axes are left.</summary>
    public StridedArray Squeeze()
    {
        int axis = Array.IndexOf(Shape, 1);
        return Shape.Length > 2 && axis >= 0 ? Slice(axis, 0).Squeeze() : this;
    }

    public override void CopyTo(Span<double> destination)
    {
        destination = destination[..(int)Count];
        if (destination.IsEmpty)
        {
            return;
        }

        if (IsRowMajor())
        {
            ReadRun(Offset, 1, destination);
        }
        else if (Shape.Length == 2 && Strides[0] == 1 && Strides[1] == Shape[0])
        {
            double[] columns = ArrayPool<double>.Shared.Rent(destination.Length);
            ReadRun(Offset, 1, columns.AsSpan(0, destination.Length));
            Transpose(columns, Shape[1], Shape[0], destination);
            ArrayPool<double>.Shared.Return(columns);
        }
        else
        {
            CopyAxis(0, Offset, destination);
        }
    }

    /// <summary><paramref name="source"/> is <paramref name="rows"/> x <paramref name="columns"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(ReadOnlySpan<double> source, int rows, int columns, Span<double> destination)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                destination[(column * rows) + row] = source[(row * columns) + column];
            }
        }
    }

    private bool IsRowMajor()
    {
        for (int axis = 0; axis < Shape.Length; axis++)
        {
            if (Shape[axis] > 1 && Strides[axis] != CountOf(Shape.AsSpan(axis + 1)))
            {
                return false;
            }
        }

        return true;
    }

    private void CopyAxis(int axis, long offset, Span<double> destination)
    {
        if (axis == Shape.Length - 1)
        {
            ReadRun(offset, Strides[axis], destination);
            return;
        }

        int length = destination.Length / Shape[axis];
        for (int i = 0; i < Shape[axis]; i++)
        {
            CopyAxis(axis + 1, offset + (i * Strides[axis] * Type.Size), destination.Slice(i * length, length));
        }
    }

    private void ReadRun(long offset, long stride, Span<double> destination)
    {
        byte[]? rented = Type == ElementType.NativeDouble ? null : ArrayPool<byte>.Shared.Rent(destination.Length * Type.Size);
        Span<byte> raw = rented is null ? MemoryMarshal.AsBytes(destination) : rented.AsSpan(0, destination.Length * Type.Size);
        if (stride == 1)
        {
            Bytes.Value.Read(offset, raw);
        }
        else
        {
            Bytes.Value.Gather(offset, stride * Type.Size, Type.Size, raw);
        }

        if (rented is not null)
        {
            Type.Convert(raw, destination);
            ArrayPool<byte>.Shared.Return(rented);
        }

        if (Scale != (1, 0))
        {
            foreach (ref double value in destination)
            {
                value = (value * Scale.Slope) + Scale.Intercept;
            }
        }
    }
}
