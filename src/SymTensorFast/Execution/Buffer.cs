namespace SymTensorFast.Execution;

/// <summary>Aligned memory on loan from an <see cref="Arena"/>. Unlike a span, a class can hold it.</summary>
internal readonly unsafe struct Buffer<T>(T* start, int length)
    where T : unmanaged
{
    public T* Start => start;

    public int Length => length;

    public Span<T> Span => new(start, length);

    public ref T this[int index] => ref Span[index];

    public static implicit operator Span<T>(Buffer<T> buffer) => buffer.Span;

    public static implicit operator ReadOnlySpan<T>(Buffer<T> buffer) => buffer.Span;

    public Buffer<T> Slice(int first, int count) => new(start + first, Span.Slice(first, count).Length);

    /// <summary>One row of a row-major matrix.</summary>
    public Span<T> Row(int row, int width) => Span.Slice(row * width, width);
}
