using System.Buffers;
using SymTensorFast.Data;

namespace SymTensorFast.Models;

/// <summary>Subjects' rows as a model's coefficients expect them. Each is valid until the next is read.</summary>
internal readonly ref struct ModelRows(ModelBasics basics, bool needsCopy)
{
    private readonly double[]? _scratch =
        needsCopy || basics.Tangent is not null ? ArrayPool<double>.Shared.Rent(basics.Layout.Length) : null;

    private readonly ModelBasics _basics = basics;

    private Span<double> Scratch => _scratch.AsSpan(0, _basics.Layout.Length);

    /// <summary>The stack must be under a lease.</summary>
    public unsafe ReadOnlySpan<double> Read(TensorStack stack, int subject)
    {
        if (_scratch is null)
        {
            return new ReadOnlySpan<double>(stack.Storage.Row(stack.RowOf(subject)), _basics.Layout.Length);
        }

        stack.CopyPackedTo(subject, Scratch);
        _basics.Tangent?.Transform(Scratch, Scratch, subject);
        return Scratch;
    }

    public ReadOnlySpan<double> Read(ReadOnlySpan<double> array)
    {
        ArrayPacker.Pack(array, _basics.Layout, 0, Scratch);
        _basics.Tangent?.Transform(Scratch, Scratch);
        return Scratch;
    }

    public void Dispose()
    {
        if (_scratch is not null)
        {
            ArrayPool<double>.Shared.Return(_scratch);
        }
    }
}
