using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>A problem on some subjects, and the others to score it on. Both are views of the same matrices.</summary>
internal sealed class Fold(Problem problem, Dataset heldOut, TensorStack? owned = null) : IDisposable
{
    public Problem Problem => problem;

    /// <summary>The total weight of the held-out subjects.</summary>
    public double Weight { get; } = heldOut.Weights is null ? heldOut.Subjects : TensorPrimitives.Sum<double>(heldOut.Weights);

    public void Dispose() => owned?.Dispose();

    public double CovariatesOnlyError(Worker worker) => Error([], Problem.Training.Outcome.OriginalNullEffects(), worker);

    /// <summary>The mean held-out deviance.</summary>
    /// <param name="coefficients">In the layout of a loss.</param>
    /// <param name="effects">For each output, the intercept and then one a covariate.</param>
    /// <param name="worker">The threads to use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Error(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> effects, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Outcome outcome = Problem.Training.Outcome;
        Span<double> etas = Predictors.Of(heldOut, outcome, Problem.Training.Moments.Mean, coefficients, effects, worker);
        double total = 0;
        for (int i = 0; i < etas.Length; i++)
        {
            total += (heldOut.Weights?[i / outcome.Outputs] ?? 1) * outcome.Likelihood.HeldOutError(heldOut.Response[i], etas[i]);
        }

        return double.IsNaN(total) ? double.PositiveInfinity : total / Weight;
    }
}
