using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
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

    public double CovariatesOnlyError(Worker worker)
    {
        Outcome outcome = Problem.Training.Outcome;
        return Error([], outcome.Basis.ToOriginal(outcome.NullEffects), worker);
    }

    /// <summary>The mean held-out deviance.</summary>
    /// <param name="coefficients">In the layout of a loss.</param>
    /// <param name="effects">The intercept, then one a covariate.</param>
    /// <param name="worker">The threads to use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Error(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> effects, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> terms = worker.Arena.Take<double>(heldOut.Subjects);
        if (coefficients.ContainsAnyExcept(0))
        {
            StackPass.Create(heldOut.Matrices, Problem.Training.Moments.Mean, worker).Predict(coefficients, terms);
        }

        Likelihood likelihood = Problem.Training.Outcome.Likelihood;
        double total = 0;
        for (int i = 0, width = heldOut.CovariateCount; i < terms.Length; i++)
        {
            double eta = terms[i] + effects[0] + (heldOut.Offset?[i] ?? 0);
            for (int k = 0; k < width; k++)
            {
                eta += effects[k + 1] * heldOut.Covariates[(i * width) + k];
            }

            total += (heldOut.Weights?[i] ?? 1) * likelihood.HeldOutError(heldOut.Response[i], eta);
        }

        return double.IsNaN(total) ? double.PositiveInfinity : total / Weight;
    }
}
