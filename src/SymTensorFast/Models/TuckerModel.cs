using System.Collections.Immutable;
using SymTensorFast.Kernels;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>C is the sum over the entries of a core of that entry times the outer product of its factors, one an axis.</summary>
public sealed class TuckerModel : TensorModel
{
    internal TuckerModel(
        ModelBasics basics, Effects effects, ImmutableArray<double> core,
        ImmutableArray<ImmutableArray<ImmutableArray<double>>> factors)
        : base(basics, effects, Components.Fold(basics.Layout, Expand(basics, core, factors)))
    {
        Core = core;
        Factors = factors;
    }

    /// <summary>Row-major. Its size along an axis is that axis's number of factors.</summary>
    public ImmutableArray<double> Core { get; }

    /// <summary>For each axis, its non-zero factors. Each has unit norm, and its largest entry is positive.</summary>
    public ImmutableArray<ImmutableArray<ImmutableArray<double>>> Factors { get; }

    internal override Method Method => Method.Tucker;

    /// <inheritdoc/>
    public override double[] ToCoefficients() => Expand(Basics, Core, Factors);

    internal override RegressionModel With(ModelBasics basics) => new TuckerModel(basics, Effects, Core, Factors);

    private static double[] Expand(
        ModelBasics basics, ImmutableArray<double> core, ImmutableArray<ImmutableArray<ImmutableArray<double>>> factors)
    {
        double[] full = new double[basics.Layout.FullLength];
        var chosen = new ImmutableArray<double>[factors.Length];
        for (int entry = 0; entry < core.Length; entry++)
        {
            int rest = entry;
            for (int axis = factors.Length - 1; axis >= 0; axis--)
            {
                chosen[axis] = factors[axis][rest % factors[axis].Length];
                rest /= factors[axis].Length;
            }

            Multilinear.Of(chosen).AddOuter(core[entry], full);
        }

        return full;
    }
}
