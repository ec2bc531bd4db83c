using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>loss(C) + ridge |C|² / 2, where C is a sum of products of the parameters.</summary>
internal abstract class FactorObjective(Loss loss, int rank, double ridge) : Objective
{
    public Loss Loss => loss;

    /// <summary>The number of factors: the parts of the parameters that can each be trapped at zero.</summary>
    public int Rank => rank;

    public double Ridge => ridge;

    public override double Rounding => loss.Rounding;

    public abstract Span<double> Factor(Iterate iterate, int component);

    /// <summary>C in the layout of <see cref="Loss"/>, valid until the next call on this object.</summary>
    public abstract ReadOnlySpan<double> Compose(Iterate iterate);

    /// <summary>Sets the iterate to the model without components. It is not evaluated.</summary>
    public virtual void Reset(Iterate iterate)
    {
        iterate.State.Clear();
        iterate.Signs.Span.Fill(1);
        loss.NullEffects.CopyTo(iterate.Effects.Span);
    }
}
