using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Kernels;

/// <summary>
/// One vector an axis of a row-major array. Each lies in <paramref name="values"/> at its offset; an axis of size 1 may have
/// none, with an offset of -1, and then counts as 1.
/// </summary>
internal readonly ref struct Multilinear(ReadOnlySpan<double> values, ReadOnlySpan<int> offsets, ReadOnlySpan<int> dimensions)
{
    private readonly ReadOnlySpan<double> _values = values;
    private readonly ReadOnlySpan<int> _offsets = offsets;
    private readonly ReadOnlySpan<int> _dimensions = dimensions;

    private static ReadOnlySpan<double> One => [1];

    public ReadOnlySpan<double> this[int axis] => _offsets[axis] < 0 ? One : _values.Slice(_offsets[axis], _dimensions[axis]);

    public static Multilinear Of(IReadOnlyList<ImmutableArray<double>> vectors)
    {
        int[] sizes = [.. vectors.Select(vector => vector.Length)], starts = [.. sizes.Select((_, axis) => sizes[..axis].Sum())];
        return new(vectors.SelectMany(vector => vector).ToArray(), starts, sizes);
    }

    /// <summary>
    /// Sums a middle axis of an array against a vector. <paramref name="inner"/> is the size of the axes after it.
    /// </summary>
    public static void ContractAxis(ReadOnlySpan<double> array, ReadOnlySpan<double> vector, int inner, Span<double> destination)
    {
        destination.Clear();
        for (int outer = 0; outer < destination.Length / inner; outer++)
        {
            ReadOnlySpan<double> block = array.Slice(outer * vector.Length * inner, vector.Length * inner);
            if (inner == 1)
            {
                destination[outer] = TensorPrimitives.Dot(block, vector);
                continue;
            }

            Span<double> sum = destination.Slice(outer * inner, inner);
            for (int j = 0; j < vector.Length; j++)
            {
                if (vector[j] != 0)
                {
                    TensorPrimitives.MultiplyAdd(block.Slice(j * inner, inner), vector[j], sum, sum);
                }
            }
        }
    }

    /// <summary>array += scale × the outer product of the vectors from <paramref name="axis"/> on.</summary>
    public void AddOuter(double scale, Span<double> array, int axis = 0)
    {
        ReadOnlySpan<double> vector = this[axis];
        if (axis == _dimensions.Length - 1)
        {
            TensorPrimitives.MultiplyAdd(vector, scale, array, array);
            return;
        }

        for (int j = 0, inner = array.Length / vector.Length; j < vector.Length; j++)
        {
            if (vector[j] != 0)
            {
                AddOuter(scale * vector[j], array.Slice(j * inner, inner), axis + 1);
            }
        }
    }

    /// <summary>
    /// destination += scale × the array summed against the vectors of all axes but one or two, which may be the same.
    /// </summary>
    public void AddContraction(
        ReadOnlySpan<double> array, double scale, int kept, int alsoKept, Span<double> destination, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        for (int axis = 0, outer = 1; axis < _dimensions.Length && scale != 0; axis++)
        {
            if (axis == kept || axis == alsoKept)
            {
                outer *= _dimensions[axis];
            }
            else if (_dimensions[axis] == 1)
            {
                scale *= this[axis][0];
            }
            else
            {
                Span<double> smaller = arena.TakeDirty<double>(array.Length / _dimensions[axis]);
                ContractAxis(array, this[axis], smaller.Length / outer, smaller);
                array = smaller;
            }
        }

        if (scale != 0)
        {
            TensorPrimitives.MultiplyAdd(array, scale, destination, destination);
        }
    }
}
