using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;

namespace SymTensorFast.Forms.Terms;

/// <summary>
/// Higher-order power iterations: unit vectors, one an axis, whose outer product has a large inner product with an array.
/// The axes of a symmetric factorisation share one vector, and its iterations are shifted.
/// </summary>
internal sealed class PowerIteration
{
    private const int UnfoldingSteps = 8;

    private readonly Factorisation _shape;

    public PowerIteration(Factorisation shape)
    {
        _shape = shape;
        Offsets = new int[shape.Dimensions.Length];
        for (int axis = 0; axis < Offsets.Length; axis++)
        {
            bool shared = shape.IsSymmetric && axis > 1;
            Offsets[axis] = shared ? Offsets[1] : Length;
            Length += shared ? 0 : shape.Dimensions[axis];
        }
    }

    /// <summary>Where each axis's vector lies in a span of <see cref="Length"/> values.</summary>
    public int[] Offsets { get; }

    public int Length { get; }

    public Span<double> Vector(Span<double> vectors, int axis) => vectors.Slice(Offsets[axis], _shape.Dimensions[axis]);

    public Multilinear Product(ReadOnlySpan<double> vectors) => new(vectors, Offsets, _shape.Dimensions);

    /// <summary>
    /// Starts each axis from its unfolding's leading singular vector, and returns the singular value of the last.
    /// </summary>
    public double StartFromUnfoldings(ReadOnlySpan<double> array, Span<double> vectors, Arena arena)
    {
        double squared = 0;
        StartAtRandom(vectors);
        for (int axis = _shape.HasWeights ? 0 : 1; axis <= _shape.LastAxis; axis++)
        {
            using Arena.Scope scope = arena.Open();
            Span<double> vector = Vector(vectors, axis);
            Span<double> part = arena.TakeDirty<double>(vector.Length);
            Buffer<double> rest = arena.TakeDirty<double>(array.Length / vector.Length);
            for (int step = 0, inner = _shape.Stride(axis); step < UnfoldingSteps; step++)
            {
                Multilinear.ContractAxis(array, vector, inner, rest);
                vector.Clear();
                for (int outer = 0; outer < rest.Length / inner; outer++)
                {
                    Multilinear.ContractAxis(array[(outer * vector.Length * inner)..], rest.Row(outer, inner), 1, part);
                    TensorPrimitives.Add<double>(vector, part, vector);
                }

                squared = Normalise(vector);
            }
        }

        return Math.Sqrt(squared);
    }

    public void StartAtRandom(Span<double> vectors)
    {
        var random = new SeededRandom(Length);
        foreach (ref double value in vectors)
        {
            value = random.NextDouble() - 0.3;
        }

        for (int axis = 0; axis <= _shape.LastAxis; axis++)
        {
            Normalise(Vector(vectors, axis));
        }
    }

    /// <summary>One sweep over the axes, in which each vector keeps only a share of its entries.</summary>
    public void Step(ReadOnlySpan<double> array, double shift, double share, Span<double> vectors, Arena arena)
    {
        for (int axis = _shape.LastAxis; axis >= (_shape.HasWeights ? 0 : 1); axis--)
        {
            using Arena.Scope scope = arena.Open();
            Span<double> vector = Vector(vectors, axis);
            Span<double> image = arena.TakeDirty<double>(vector.Length);
            TensorPrimitives.Multiply(vector, _shape.IsSymmetric && axis == 1 ? shift : 0, image);
            Product(vectors).AddContraction(array, 1, axis, axis, image, arena);
            int support = axis == 0 ? vector.Length : Math.Max(1, (int)(share * vector.Length));
            Candidate.TryKeepLargest(image, support, vector, arena);
        }
    }

    /// <summary>The inner product of the array with the vectors' outer product.</summary>
    public double Value(ReadOnlySpan<double> array, ReadOnlySpan<double> vectors, Arena arena)
    {
        Span<double> sum = [0];
        Product(vectors).AddContraction(array, 1, -1, -1, sum, arena);
        return sum[0];
    }

    private static double Normalise(Span<double> vector)
    {
        double norm = TensorPrimitives.Norm<double>(vector);
        TensorPrimitives.Divide(vector, norm > 0 ? norm : 1, vector);
        return norm;
    }
}
