using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Terms;

/// <summary>
/// loss(C) + ridge |C|² / 2 for any factorisation. An iterate's signs are the terms' scales, and its gradient is full.
/// </summary>
internal sealed class TermObjective(Loss loss, Factorisation shape, double ridge, Worker worker)
    : FactorObjective(loss, shape.HasCore ? shape.Slots.Length : shape.Terms.Length, ridge)
{
    private readonly Layout _layout = loss.Training.Layout;
    private readonly Buffer<double> _full = worker.Arena.TakeDirty<double>(checked(shape.Dimensions[0] * shape.Stride(0)));
    private readonly Buffer<double> _coefficients = worker.Arena.Take<double>(loss.Length);
    private readonly Buffer<double> _gradient = worker.Arena.TakeDirty<double>(loss.Length);

    public Factorisation Shape => shape;

    public override int Degree => shape.Order + (shape.HasCore ? 1 : 0);

    public override Iterate NewIterate(Arena arena) =>
        new(shape.Parameters, shape.Terms.Length, Loss.Training.Outcome.NullEffects.Length, _full.Length,
            Loss.PredictorCount, arena)
        {
            Penalised = shape.Penalised,
        };

    public override Span<double> Factor(Iterate iterate, int component) =>
        iterate.Parameters.Span.Slice(shape.Slots[component].Offset, shape.Dimensions[shape.Slots[component].Axis]);

    public Multilinear Term(Iterate iterate, int term) => new(iterate.Parameters, shape.Terms[term], shape.Dimensions);

    public override ReadOnlySpan<double> Compose(Iterate iterate)
    {
        Expand(iterate);
        for (int output = 0; output < shape.Dimensions[0]; output++)
        {
            _layout.Fold(_full.Row(output, _layout.FullLength), _coefficients.Row(output, _layout.PaddedLength));
        }

        return _coefficients;
    }

    /// <summary>
    /// The full C, valid until the next call. It first restores the norm of any weights: one over their term's scale.
    /// </summary>
    public ReadOnlySpan<double> Expand(Iterate iterate)
    {
        _full.Span.Clear();
        for (int term = 0; term < shape.Terms.Length; term++)
        {
            if (Weights(iterate, iterate.Parameters, term) is { IsEmpty: false } weights)
            {
                TensorPrimitives.Divide(weights, TensorPrimitives.Norm<double>(weights) * Math.Abs(iterate.Signs[term]), weights);
            }

            Term(iterate, term).AddOuter(iterate.Signs[term], _full);
        }

        return _full;
    }

    /// <summary>Writes coefficients that are in the layout of a loss, and not weighed, as full arrays.</summary>
    public void Unpack(ReadOnlySpan<double> packed, Buffer<double> destination)
    {
        for (int output = 0; output < shape.Dimensions[0]; output++)
        {
            _layout.Unpack(packed[(output * _layout.PaddedLength)..], destination.Row(output, _layout.FullLength));
        }
    }

    /// <summary>The chain rule: from the iterate's gradient in C to its slope in the parameters.</summary>
    public void PullBack(Iterate iterate)
    {
        iterate.Slope.Span.Clear();
        for (int term = 0; term < shape.Terms.Length; term++)
        {
            int[] offsets = shape.Terms[term];
            for (int axis = offsets[0] < 0 ? 1 : 0; axis <= (shape.IsSymmetric ? 1 : shape.Order); axis++)
            {
                double scale = iterate.Signs[term] * (shape.IsSymmetric && axis == 1 ? shape.Order : 1);
                Span<double> slope = iterate.Slope.Span.Slice(offsets[axis], shape.Dimensions[axis]);
                Term(iterate, term).AddContraction(iterate.Gradient, scale, axis, axis, slope, worker.Arena);
            }

            if (Weights(iterate, iterate.Parameters, term) is { IsEmpty: false } weights)
            {
                Span<double> slope = Weights(iterate, iterate.Slope, term);
                double radial = TensorPrimitives.Dot<double>(slope, weights) / TensorPrimitives.SumOfSquares<double>(weights);
                TensorPrimitives.MultiplyAdd(weights, -radial, slope, slope);
            }
        }
    }

    public override void Evaluate(Iterate iterate)
    {
        worker.Cancellation.ThrowIfCancellationRequested();
        (iterate.Smooth, iterate.IsExact) = Loss.Evaluate(Compose(iterate), iterate.Effects, iterate.Predictors, _gradient);
        Unpack(_gradient, iterate.Gradient);
        if (Ridge > 0)
        {
            iterate.Smooth += Ridge / 2 * TensorPrimitives.SumOfSquares<double>(_full);
            TensorPrimitives.MultiplyAdd<double>(_full, Ridge, iterate.Gradient, iterate.Gradient);
        }

        PullBack(iterate);
        Freeze(iterate);
    }

    /// <summary>
    /// The part of <paramref name="values"/> that belongs to a term's weights; empty if it has none, or they are zero.
    /// </summary>
    private Span<double> Weights(Iterate iterate, Span<double> values, int term) =>
        shape.HasWeights && Term(iterate, term)[0].ContainsAnyExcept(0)
            ? values.Slice(shape.Terms[term][0], shape.Dimensions[0])
            : [];
}
