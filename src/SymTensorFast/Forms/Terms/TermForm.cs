using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Kernels;
using SymTensorFast.Models;
using SymTensorFast.Problems;
using SymTensorFast.Solvers;

namespace SymTensorFast.Forms.Terms;

/// <summary>Any factorisation, as a sum of outer products. An iterate's signs are the terms' scales.</summary>
internal sealed class TermForm : Form
{
    private readonly Arena _arena;
    private readonly Buffer<double> _full;
    private readonly TermHessian _hessian;
    private readonly TermDirections _directions;

    public TermForm(Factorisation shape, Layout layout, Arena arena)
        : base(layout, shape.Dimensions[0])
    {
        Shape = shape;
        _arena = arena;
        _full = arena.TakeDirty<double>(FullLength);
        _hessian = new TermHessian(this);
        _directions = new TermDirections(this);
    }

    public Factorisation Shape { get; }

    public override int Parameters => Shape.Parameters;

    public override int Loadings => Shape.Penalised;

    public override int Terms => Shape.Terms.Length;

    public override int Components => Shape.HasCore ? Shape.Slots.Length : Terms;

    public override int Degree => Shape.Order + (Shape.HasCore ? 1 : 0);

    public override Span<double> Factor(Iterate iterate, int component)
    {
        Slot slot = Shape.Slots[component];
        return iterate.Parameters.Span.Slice(slot.Offset, Shape.Dimensions[slot.Axis]);
    }

    public Multilinear Term(Iterate iterate, int term) => new(iterate.Parameters, Shape.Terms[term], Shape.Dimensions);

    /// <summary>It first restores the norm of any weights: one over their term's scale.</summary>
    public override ReadOnlySpan<double> Expand(Iterate iterate)
    {
        _full.Span.Clear();
        for (int term = 0; term < Terms; term++)
        {
            Span<double> weights = Weights(iterate, iterate.Parameters, term);
            if (!weights.IsEmpty)
            {
                TensorPrimitives.Divide(weights, TensorPrimitives.Norm<double>(weights) * Math.Abs(iterate.Signs[term]), weights);
            }

            Term(iterate, term).AddOuter(iterate.Signs[term], _full);
        }

        return _full;
    }

    public override void PullBack(Iterate iterate)
    {
        iterate.Slope.Span.Clear();
        for (int term = 0; term < Terms; term++)
        {
            for (int axis = Shape.FirstAxis; axis <= Shape.LastAxis; axis++)
            {
                double scale = iterate.Signs[term] * (Shape.IsSymmetric && axis == 1 ? Shape.Order : 1);
                Span<double> slope = iterate.Slope.Span.Slice(Shape.Terms[term][axis], Shape.Dimensions[axis]);
                Term(iterate, term).AddContraction(iterate.Gradient, scale, axis, axis, slope, _arena);
            }

            Span<double> weights = Weights(iterate, iterate.Parameters, term);
            if (!weights.IsEmpty)
            {
                Span<double> slope = Weights(iterate, iterate.Slope, term);
                double radial = TensorPrimitives.Dot<double>(slope, weights) / TensorPrimitives.SumOfSquares<double>(weights);
                TensorPrimitives.MultiplyAdd(weights, -radial, slope, slope);
            }
        }
    }

    public override Hessian Hessian(Iterate iterate, ReadOnlySpan<int> variables, HessianTerms terms, Arena arena) =>
        _hessian.Compute(iterate, variables, terms, arena);

    public override Span<Candidate> Directions(Iterate iterate, int levels, Arena arena) =>
        _directions.Find(iterate, levels, arena);

    public override IPanelFeatures FeaturesOf(ReadOnlySpan<Candidate> candidates, Arena arena) =>
        _directions.FeaturesOf(candidates, arena);

    public override void Plant(Candidate candidate, Iterate iterate, int component) =>
        _directions.Plant(candidate, iterate, component);

    public override void Decompose(Buffer<double> target, Iterate iterate, Func<Arena, Iterate> newIterate, Arena arena) =>
        new TermDecomposition(this, target, newIterate).Apply(iterate, arena);

    public override RegressionModel ToModel(ModelBasics basics, FittedEffects effects, Iterate iterate) =>
        TermModels.Of(basics, effects.Linear, this, iterate);

    /// <summary>The part of some values that belongs to a term's weights; empty if it has none, or they are zero.</summary>
    private Span<double> Weights(Iterate iterate, Span<double> values, int term) =>
        Shape.HasWeights && Term(iterate, term)[0].ContainsAnyExcept(0)
            ? values.Slice(Shape.Terms[term][0], Shape.Dimensions[0])
            : [];
}
