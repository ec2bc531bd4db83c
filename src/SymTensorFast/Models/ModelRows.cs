using System.Buffers;
using System.Numerics;
using SymTensorFast.Data;
using SymTensorFast.Transforms;

namespace SymTensorFast.Models;

/// <summary>Subjects' rows as a model's coefficients expect them. Each is valid until the next is read.</summary>
internal readonly ref struct ModelRows(ModelBasics basics)
{
    private readonly double[] _scratch = ArrayPool<double>.Shared.Rent(basics.Layout.Length);
    private readonly ModelBasics _basics = basics;

    private Span<double> Scratch => _scratch.AsSpan(0, _basics.Layout.Length);

    /// <summary>The stack must be under a lease.</summary>
    public unsafe ReadOnlySpan<double> Read(TensorStack stack, int subject)
    {
        MatrixTransform transform = _basics.Transform;
        bool isDue = !transform.IsNone && transform.IsDueAfter(StackOrigin.Of(stack).Applied);
        if (!isDue && _basics.Tangent is null && stack.Precision == Precision.Double)
        {
            return new ReadOnlySpan<double>(stack.Storage.Row(stack.RowOf(subject)), _basics.Layout.Length);
        }

        stack.CopyPackedTo(subject, Scratch);
        if (isDue && transform.TryApply(Scratch, _basics.Layout) is { } fault)
        {
            throw transform.Refusal(StackOrigin.Name(stack, subject), fault);
        }

        _basics.Tangent?.Transform(Scratch, Scratch, subject);
        return Scratch;
    }

    /// <summary>Reads a full array.</summary>
    public ReadOnlySpan<double> Read<T>(ReadOnlySpan<T> array)
        where T : IFloatingPointIeee754<T>
    {
        Layout layout = _basics.Layout;
        if (layout.IsTriangle)
        {
            MirroredMatrix.Pack(array, layout.Dimensions[0], Scratch);
        }
        else
        {
            ArrayPacker.Pack(array, layout, null, Scratch);
        }

        if (_basics.Transform.TryApply(Scratch, layout) is { } fault)
        {
            throw _basics.Transform.Refusal(null, fault);
        }

        _basics.Tangent?.Transform(Scratch, Scratch);
        return Scratch;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_scratch);
}
