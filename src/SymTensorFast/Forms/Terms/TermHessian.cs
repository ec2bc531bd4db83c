using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>
/// The Hessian of a <see cref="TermForm"/>: the Gauss-Newton terms of the loss and the ridge, and the curving of C itself.
/// </summary>
internal sealed class TermHessian(TermForm form)
{
    private readonly Factorisation _shape = form.Shape;
    private readonly TermFeatures _features = new(form.Layout);

    public Hessian Compute(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena)
    {
        // The curving is always taken in full: it is all that holds the scales of a term's factors in balance.
        (SampledCurvature curvature, double ridge, _) = terms;
        Span<int> rows = arena.TakeDirty<int>(_shape.Parameters);
        rows.Fill(-1);
        for (int row = 0; row < variables.Length; row++)
        {
            rows[variables[row]] = row;
        }

        // Scaled to about 1, so that single precision neither overflows nor underflows.
        double size = form.TypicalDerivative(iterate);
        double unit = size * size * curvature.Unit;
        SetFeatures(iterate, rows, variables.Length, 1 / size, arena);
        PaddedSquare matrix = curvature.Compute(_features, iterate.Linear.Curvatures, arena);
        if (_shape.HasWeights)
        {
            WeightCurvature.Couple(form, curvature.Problem, iterate, variables, matrix, arena);
        }

        for (int term = 0; term < _shape.Terms.Length; term++)
        {
            AddGradientTerm(iterate, term, rows, matrix, 1 / unit, arena);
            for (int other = 0; other < _shape.Terms.Length && ridge > 0; other++)
            {
                AddRidgeTerm(iterate, term, other, rows, matrix, ridge / unit);
            }
        }

        if (_shape.HasWeights)
        {
            WeightCurvature.Constrain(form, iterate, rows, matrix, unit, arena);
        }

        return new Hessian(matrix, unit);
    }

    /// <summary>matrix[rows[j], columns[k]] += scale × left[j] × right[k], where both are variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOuter(
        PaddedSquare matrix, ReadOnlySpan<int> rows, ReadOnlySpan<double> left, ReadOnlySpan<int> columns,
        ReadOnlySpan<double> right,
        double scale)
    {
        for (int j = 0; j < left.Length; j++)
        {
            Span<float> row = rows[j] >= 0 && scale * left[j] != 0 ? matrix.Row(rows[j]) : [];
            for (int k = 0; k < right.Length && !row.IsEmpty; k++)
            {
                if (columns[k] >= 0)
                {
                    row[columns[k]] += (float)(scale * left[j] * right[k]);
                }
            }
        }
    }

    /// <summary>
    /// A variable's feature is the derivative of ⟨C, X⟩ in it. Weights for several outputs are left to the coupling.
    /// </summary>
    private void SetFeatures(Iterate iterate, ReadOnlySpan<int> rows, int count, double scale, Arena arena)
    {
        int full = _shape.Stride(0);
        int entries = _shape.FirstAxis > 0 ? 0 : checked(_shape.Terms.Length * full);
        foreach (Slot slot in _shape.Slots)
        {
            entries += full / _shape.Dimensions[slot.Axis];
        }

        _features.Reset(count, entries, arena);
        using Arena.Scope scope = arena.Open();
        Span<double> scratch = arena.TakeDirty<double>(full);
        foreach ((int offset, int axis) in _shape.Slots)
        {
            int size = _shape.Dimensions[axis];
            scratch[..(full / size)].Clear();
            for (int term = 0; term < _shape.Terms.Length; term++)
            {
                if (_shape.Terms[term][axis] == offset)
                {
                    double lead = _shape.HasWeights ? 1 : iterate.Signs[term] * form.Term(iterate, term)[0][0];
                    AddWithout(iterate, term, axis, lead, scratch[..(full / size)]);
                }
            }

            _features.AddPattern(
                scratch[..(full / size)], scale * (_shape.IsSymmetric ? _shape.Order : 1), size, _shape.Stride(axis));
            AddFeatures(rows.Slice(offset, size), _shape.Stride(axis));
        }

        for (int term = 0; term < _shape.Terms.Length && _shape.Terms[0][0] >= 0; term++)
        {
            scratch.Clear();
            AddWithout(iterate, term, 0, iterate.Signs[term], scratch);
            _features.AddPattern(scratch, scale, 1, full);
            AddFeatures(rows.Slice(_shape.Terms[term][0], _shape.Dimensions[0]), 0);
        }
    }

    private void AddFeatures(ReadOnlySpan<int> rows, int stride)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            if (rows[j] >= 0)
            {
                _features.Add(j * stride);
            }
        }
    }

    /// <summary>Adds a term's outer product without axis 0 and one other.</summary>
    private void AddWithout(Iterate iterate, int term, int axis, double scale, Span<double> destination)
    {
        Span<int> offsets = stackalloc int[_shape.Dimensions.Length];
        Span<int> dimensions = stackalloc int[_shape.Dimensions.Length];
        _shape.Terms[term].CopyTo(offsets);
        _shape.Dimensions.CopyTo(dimensions);
        offsets[0] = offsets[axis] = -1;
        dimensions[0] = dimensions[axis] = 1;
        new Multilinear(iterate.Parameters, offsets, dimensions).AddOuter(scale, destination);
    }

    private void AddGradientTerm(
        Iterate iterate, int term, ReadOnlySpan<int> rows, PaddedSquare matrix, double scale, Arena arena)
    {
        int[] offsets = _shape.Terms[term];
        int[] sizes = _shape.Dimensions;
        for (int first = _shape.FirstAxis; first < sizes.Length; first++)
        {
            for (int second = first + 1; second < sizes.Length; second++)
            {
                using Arena.Scope scope = arena.Open();
                Buffer<double> block = arena.Take<double>(sizes[first] * sizes[second]);
                form.Term(iterate, term).AddContraction(iterate.Gradient, iterate.Signs[term], first, second, block, arena);
                for (int j = 0; j < sizes[first]; j++)
                {
                    ReadOnlySpan<int> one = rows[(offsets[first] + j)..];
                    ReadOnlySpan<int> others = rows[offsets[second]..];
                    AddOuter(matrix, one, [1], others, block.Row(j, sizes[second]), scale);
                    AddOuter(matrix, others, block.Row(j, sizes[second]), one, [1], scale);
                }
            }
        }
    }

    /// <summary>
    /// The inner products of two terms' derivatives, which are products of the inner products of their factors.
    /// </summary>
    private void AddRidgeTerm(Iterate iterate, int term, int other, ReadOnlySpan<int> rows, PaddedSquare matrix, double scale)
    {
        Multilinear left = form.Term(iterate, term);
        Multilinear right = form.Term(iterate, other);
        Span<double> overlaps = stackalloc double[_shape.Dimensions.Length];
        for (int axis = 0; axis < overlaps.Length; axis++)
        {
            overlaps[axis] = TensorPrimitives.Dot(left[axis], right[axis]);
        }

        for (int first = _shape.FirstAxis; first < overlaps.Length; first++)
        {
            for (int second = _shape.FirstAxis; second < overlaps.Length; second++)
            {
                double product = scale * iterate.Signs[term] * iterate.Signs[other];
                for (int axis = 0; axis < overlaps.Length; axis++)
                {
                    product *= axis == first || axis == second ? 1 : overlaps[axis];
                }

                ReadOnlySpan<int> own = rows[_shape.Terms[term][first]..];
                ReadOnlySpan<int> theirs = rows[_shape.Terms[other][second]..];
                AddOuter(matrix, own, first == second ? [] : right[first], theirs, left[second], product);
                for (int j = 0; first == second && j < _shape.Dimensions[first]; j++)
                {
                    AddOuter(matrix, own[j..], [1], theirs[j..], [1], product);
                }
            }
        }
    }
}
