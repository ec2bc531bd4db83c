using System.Collections.Immutable;
using SymTensorFast.Kernels;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>C is the sum over components of a weight times the outer product of one factor an axis.</summary>
public sealed class CpModel : TensorModel
{
    internal CpModel(
        ModelBasics basics, Effects effects, ImmutableArray<double> weights,
        ImmutableArray<ImmutableArray<ImmutableArray<double>>> factors,
        bool isSymmetrized)
        : base(basics, effects, Components.Fold(basics.Layout, Expand(basics, weights, factors)))
    {
        Weights = weights;
        Factors = factors;
        IsSymmetrized = isSymmetrized;
    }

    /// <summary>The weight of each non-zero component, largest in magnitude first.</summary>
    public ImmutableArray<double> Weights { get; }

    /// <summary>For each component and axis, a factor of unit norm whose largest entry is positive.</summary>
    public ImmutableArray<ImmutableArray<ImmutableArray<double>>> Factors { get; }

    /// <summary>Whether C is that sum's average over all orders of the axes. It changes no prediction.</summary>
    public bool IsSymmetrized { get; }

    internal override Method Method => IsSymmetrized ? Method.SymmetrizedCp : Method.Cp;

    /// <inheritdoc/>
    public override double[] ToCoefficients() => IsSymmetrized ? base.ToCoefficients() : Expand(Basics, Weights, Factors);

    internal override RegressionModel With(ModelBasics basics) => new CpModel(basics, Effects, Weights, Factors, IsSymmetrized);

    private static double[] Expand(
        ModelBasics basics, ImmutableArray<double> weights, ImmutableArray<ImmutableArray<ImmutableArray<double>>> factors)
    {
        double[] full = new double[basics.Layout.FullLength];
        for (int component = 0; component < weights.Length; component++)
        {
            Multilinear.Of(factors[component]).AddOuter(weights[component], full);
        }

        return full;
    }
}
