using System.Numerics.Tensors;

namespace SymTensorFast.Penalties;

internal sealed class Lasso(double strength) : Penalty(strength)
{
    public static Lasso None { get; } = new(0);

    public override double Value(ReadOnlySpan<double> loadings) => Strength * TensorPrimitives.SumOfMagnitudes(loadings);

    public override void Weights(ReadOnlySpan<double> loadings, Span<double> destination) => destination.Fill(Strength);
}
