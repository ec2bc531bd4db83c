using System.Runtime.CompilerServices;

namespace SymTensorFast.Penalties;

/// <summary>Another penalty on some of the loadings, with the rest held at zero.</summary>
internal sealed class Support(Penalty inner, bool[] isFree) : Penalty(inner.Strength)
{
    /// <summary>Holds the loadings that are zero now.</summary>
    public static Support Of(ReadOnlySpan<double> loadings, Penalty inner) =>
        new(inner, Array.ConvertAll(loadings.ToArray(), loading => loading != 0));

    public override double Value(ReadOnlySpan<double> loadings) => inner.Value(loadings);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Weights(ReadOnlySpan<double> loadings, Span<double> destination)
    {
        inner.Weights(loadings, destination);
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = isFree[i] ? destination[i] : double.PositiveInfinity;
        }
    }
}
