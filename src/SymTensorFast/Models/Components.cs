using System.Collections.Immutable;
using System.Numerics.Tensors;
using SymTensorFast.Data;

namespace SymTensorFast.Models;

/// <summary>Puts a solver's factors in the form that models report.</summary>
internal static class Components
{
    /// <summary>vector = length × direction, where the direction has unit norm and its largest entry is positive.</summary>
    public static (double Length, ImmutableArray<double> Direction) Normalise(ReadOnlySpan<double> vector)
    {
        double norm = Math.Sqrt(TensorPrimitives.SumOfSquares(vector));
        double length = Math.CopySign(norm, TensorPrimitives.MaxMagnitude(vector));
        return (length, [.. vector.ToArray().Select(value => value == 0 ? 0 : value / length)]);
    }

    /// <summary>A full array of coefficients in the layout of the subjects' arrays.</summary>
    public static double[] Fold(Layout layout, double[] full)
    {
        double[] packed = new double[layout.Length];
        layout.Fold(full, packed);
        return packed;
    }

    /// <summary>The model of Σ sign × factor × factorᵀ, given one factor after another.</summary>
    public static SymmetricModel Symmetric(
        ModelBasics basics, Effects effects, ReadOnlySpan<double> factors, ReadOnlySpan<double> signs)
    {
        int regions = basics.Layout.Dimensions[0];
        List<(double Weight, ImmutableArray<double> Factor)> components = [];
        for (int r = 0; r < signs.Length; r++)
        {
            ReadOnlySpan<double> factor = factors.Slice(r * regions, regions);
            components.Add((signs[r] * TensorPrimitives.SumOfSquares(factor), Normalise(factor).Direction));
        }

        components = [.. components.Where(component => component.Weight != 0)
            .OrderByDescending(component => Math.Abs(component.Weight))];
        return new SymmetricModel(
            basics, effects, [.. components.Select(component => component.Weight)],
            [.. components.Select(component => component.Factor)]);
    }
}
