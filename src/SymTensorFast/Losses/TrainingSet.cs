using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Measures;

namespace SymTensorFast.Losses;

/// <summary>The subjects of a fit and all that is learnt from them before it starts. Threads may share one.</summary>
internal sealed record TrainingSet
{
    public required Outcome Outcome { get; init; }

    public required TensorStack Stack { get; init; }

    public required Moments Moments { get; init; }

    /// <summary>What made <see cref="Stack"/> from the matrices as given, if anything.</summary>
    public TangentSpace? Tangent { get; init; }

    public int Subjects => Stack.Subjects;

    public Layout Layout => Stack.Layout;

    /// <summary>The side of a symmetric array.</summary>
    public int Regions => Layout.Dimensions[0];

    /// <summary>The ridge penalty that a shrinkage of 1 stands for.</summary>
    public double RidgeUnit => Outcome.WorkingWeight * Moments.Spread / Subjects;

    public static TrainingSet Of(Dataset data, Likelihood likelihood, Worker worker)
    {
        var outcome = new Outcome(data, likelihood, worker);
        var moments = Moments.Of(data.Matrices, outcome.Weights, outcome.Basis, worker);
        return new TrainingSet { Outcome = outcome, Stack = data.Matrices, Moments = moments };
    }

    /// <summary>
    /// Turns Σ score × matrix into the same sum for matrices from which the covariates have been regressed out.
    /// </summary>
    public void RemoveCovariates(ReadOnlySpan<double> scores, Span<double> gradient)
    {
        for (int k = 0; k < Outcome.Basis.Count; k++)
        {
            double share = TensorPrimitives.Dot(scores, Outcome.Basis.Columns[k]);
            TensorPrimitives.MultiplyAdd(Moments.Loadings[k], -share, gradient, gradient);
        }
    }

    /// <summary>
    /// Solvers keep the covariates' effects for matrices from which the covariates have been regressed out, since those
    /// barely move with the coefficients. This gives the effects for the matrices as they are.
    /// </summary>
    public void ToRawEffects(ReadOnlySpan<double> effects, ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        for (int k = 0; k < effects.Length; k++)
        {
            destination[k] = effects[k] - TensorPrimitives.Dot(Moments.Loadings[k], coefficients);
        }
    }
}
