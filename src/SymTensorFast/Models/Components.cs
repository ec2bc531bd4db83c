using System.Collections.Immutable;
using System.Numerics.Tensors;

namespace SymTensorFast.Models;

/// <summary>Puts a solver's factors in the form that models report.</summary>
internal static class Components
{
    /// <summary>vector = length × direction, where the direction has unit norm and its largest entry is positive.</summary>
    public static (double Length, ImmutableArray<double> Direction) Normalise(ReadOnlySpan<double> vector)
    {
        double length = Math.CopySign(Math.Sqrt(TensorPrimitives.SumOfSquares(vector)), TensorPrimitives.MaxMagnitude(vector));
        return (length, [.. vector.ToArray().Select(value => value == 0 ? 0 : value / length)]);
    }

    /// <summary>The model of Σ sign × factor ∘ ... ∘ factor, with one factor after another in <paramref name="factors"/>.</summary>
    public static SymmetricModel Symmetric(ModelBasics basics, Effects effects, ReadOnlySpan<double> factors, ReadOnlySpan<double> signs)
    {
        int regions = basics.Layout.Dimensions[0], order = basics.Layout.Order;
        List<(double Weight, ImmutableArray<double> Factor)> components = [];
        for (int r = 0; r < signs.Length; r++)
        {
            ReadOnlySpan<double> factor = factors.Slice(r * regions, regions);
            (double length, ImmutableArray<double> direction) = Normalise(factor);
            components.Add((signs[r] * (order == 2 ? TensorPrimitives.SumOfSquares(factor) : Math.Pow(length, order)), direction));
        }

        components = [.. components.Where(component => component.Weight != 0).OrderByDescending(component => Math.Abs(component.Weight))];
        return new SymmetricModel(
            basics, effects, [.. components.Select(component => component.Weight)], [.. components.Select(component => component.Factor)]);
    }
}
