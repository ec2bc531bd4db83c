using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Models;

namespace SymTensorFast;

/// <summary>
/// C is the sum over components of weight × factor × factorᵀ; at a higher order, the factor comes once an axis.
/// </summary>
public sealed class SymmetricModel : TensorModel
{
    /// <summary>Each component's own coefficients, packed; made at first use.</summary>
    private double[][]? _terms;

    internal SymmetricModel(
        ModelBasics basics, Effects effects, ImmutableArray<double> weights, ImmutableArray<ImmutableArray<double>> factors)
        : base(basics, effects, Pack(basics.Layout, weights, factors))
    {
        Weights = weights;
        Factors = factors;
    }

    /// <summary>A model of matrices. <paramref name="trainingMean"/> is a packed triangle without padding.</summary>
    internal SymmetricModel(
        Family family, int regions, double intercept, ImmutableArray<double> covariateEffects, ImmutableArray<double> weights,
        ImmutableArray<ImmutableArray<double>> factors, double penalty, double shrinkage, ImmutableArray<double> trainingMean)
        : this(new(family, Layout.Symmetric(regions), penalty, shrinkage, trainingMean), new(intercept, covariateEffects),
            weights, factors)
    {
    }

    /// <summary>The side of the matrices.</summary>
    public int Regions => Dimensions[0];

    /// <summary>The weight of each non-zero component, largest in magnitude first.</summary>
    public ImmutableArray<double> Weights { get; }

    /// <summary>For each component, one value a region. Each has unit norm, and its largest entry is positive.</summary>
    public ImmutableArray<ImmutableArray<double>> Factors { get; }

    internal override int ScoreCount => Weights.Length;

    /// <summary>The entry of C for two regions, counted from 0.</summary>
    /// <exception cref="InvalidOperationException">C is not a matrix; use <see cref="TensorModel.ToCoefficients"/>.</exception>
    public double Coefficient(int region1, int region2)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region1, (uint)Regions, nameof(region1));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)region2, (uint)Regions, nameof(region2));
        if (!Layout.IsTriangle)
        {
            throw new InvalidOperationException($"The coefficients have {Layout.Order} axes, not two. Use ToCoefficients.");
        }

        return Packed[Triangle.Index(region1, region2)] / (region1 == region2 ? 1 : 2);
    }

    /// <summary>
    /// Writes each subject's score on each component: weight × factorᵀ X factor, or its like at a higher
    /// order. A subject's scores add up to ⟨C, X⟩.
    /// </summary>
    /// <param name="matrices">The subjects. They are transformed and filled in as for a prediction.</param>
    /// <param name="destination">Row-major: for each subject, one value for each of <see cref="Weights"/>.</param>
    /// <exception cref="InputException">A size differs from the model's.</exception>
    public void Score(TensorStack matrices, Span<double> destination) => WriteScores(matrices, destination);

    internal override void ScoreRow(ReadOnlySpan<double> row, Span<double> destination)
    {
        _terms ??= [.. Weights.Zip(Factors, (weight, factor) => Pack(Layout, [weight], [factor]))];
        for (int component = 0; component < _terms.Length; component++)
        {
            destination[component] = Dot(row, _terms[component]);
        }
    }

    internal override RegressionModel With(ModelBasics basics) => new SymmetricModel(basics, Effects, Weights, Factors);

    private static double[] Pack(Layout layout, ImmutableArray<double> weights, ImmutableArray<ImmutableArray<double>> factors)
    {
        double[] packed = new double[layout.Length];
        for (int r = 0; r < weights.Length; r++)
        {
            AddPower(factors[r].AsSpan(), layout.Order, weights[r], packed);
        }

        layout.Weigh(packed);
        return packed;
    }

    /// <summary>Adds the unique entries of scale × factor ∘ ... ∘ factor, and returns how many there are.</summary>
    private static int AddPower(ReadOnlySpan<double> factor, int order, double scale, Span<double> packed)
    {
        if (order == 1)
        {
            TensorPrimitives.MultiplyAdd(factor, scale, packed[..factor.Length], packed);
            return factor.Length;
        }

        int length = 0;
        for (int first = 0; first < factor.Length; first++)
        {
            length += AddPower(factor[..(first + 1)], order - 1, scale * factor[first], packed[length..]);
        }

        return length;
    }
}
