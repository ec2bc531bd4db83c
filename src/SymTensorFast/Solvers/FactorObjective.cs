using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Losses;

namespace SymTensorFast.Solvers;

/// <summary>loss(C) + ridge |C|² / 2, where C is a sum of products of the parameters.</summary>
internal abstract class FactorObjective(Loss loss, int rank, double ridge) : Objective
{
    public Loss Loss => loss;

    /// <summary>The number of factors: the parts of the parameters that can each be trapped at zero.</summary>
    public int Rank => rank;

    public double Ridge => ridge;

    /// <summary>The power of the penalised parameters that C grows with.</summary>
    public abstract int Degree { get; }

    /// <summary>Parameters that are held where they are, by a slope of zero.</summary>
    public int[] Frozen { get; set; } = [];

    public override double Rounding => loss.Rounding;

    public abstract Span<double> Factor(Iterate iterate, int component);

    /// <summary>C in the layout of <see cref="Loss"/>, valid until the next call on this object.</summary>
    public abstract ReadOnlySpan<double> Compose(Iterate iterate);

    /// <summary>Sets the iterate to the model without components. It is not evaluated.</summary>
    public void Reset(Iterate iterate)
    {
        iterate.State.Clear();
        iterate.Signs.Span.Fill(1);
        loss.Training.Outcome.NullEffects.CopyTo(iterate.Effects.Span);
    }

    /// <summary>Multiplies C.</summary>
    public void Scale(Iterate iterate, double scale)
    {
        Span<double> penalised = iterate.Parameters.Span[..iterate.Penalised];
        TensorPrimitives.Multiply<double>(iterate.Signs, scale < 0 ? -1 : 1, iterate.Signs);
        TensorPrimitives.Multiply(penalised, Math.Pow(Math.Abs(scale), 1.0 / Degree), penalised);
    }

    /// <summary>The second derivative at the covariates-only model, in the direction of the iterate's C.</summary>
    public double CurvatureAlong(Iterate iterate, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> image = arena.TakeDirty<double>(loss.Length);
        ReadOnlySpan<double> direction = Compose(iterate);
        loss.MultiplyByCovariance(direction, image);
        double curvature = loss.Training.Outcome.WorkingWeight * TensorPrimitives.Dot(direction, image);
        return curvature + (ridge * TensorPrimitives.Dot(direction, loss.Unweigh(direction, image)));
    }

    /// <summary>The order of magnitude of C's derivative in a parameter.</summary>
    public double TypicalDerivative(Iterate iterate) =>
        Math.Pow(Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate.Parameters)), Degree - 1);

    public override double TypicalCurvature(Iterate iterate)
    {
        TrainingSet training = loss.Training;
        double perEntry = training.Outcome.WorkingWeight * training.Moments.Spread / training.Layout.FullLength;
        return (perEntry + ridge) * Math.Pow(2 * Degree * TypicalDerivative(iterate), 2);
    }

    protected void Freeze(Iterate iterate)
    {
        foreach (int parameter in Frozen)
        {
            iterate.Slope[parameter] = 0;
        }
    }
}
