using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Curvature;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Solvers;

namespace SymTensorFast.Selection;

/// <summary>A problem on some subjects, and the others to score it on. Both are views of the same matrices.</summary>
internal sealed class Fold
{
    private readonly Dataset _heldOut;

    public Fold(Dataset data, Problem whole, (int[] Training, int[] HeldOut) split, Worker worker)
    {
        TrainingSet training = TrainingSet.Of(data.Select(split.Training), whole.Training.Outcome.Likelihood, worker);
        Problem = new Problem(training, new CurvatureSample(whole.Sample.Panels, subject => Array.BinarySearch(split.Training, subject)));
        _heldOut = data.Select(split.HeldOut);
        Weight = _heldOut.Weights is null ? _heldOut.Subjects : TensorPrimitives.Sum<double>(_heldOut.Weights);
    }

    public Problem Problem { get; }

    /// <summary>The total weight of the held-out subjects.</summary>
    public double Weight { get; }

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
        Span<double> terms = worker.Arena.Take<double>(_heldOut.Subjects);
        if (coefficients.ContainsAnyExcept(0))
        {
            StackPass.Create(_heldOut.Matrices, Problem.Training.Moments.Mean, worker).Predict(coefficients, terms);
        }

        Likelihood likelihood = Problem.Training.Outcome.Likelihood;
        double total = 0;
        for (int i = 0, width = _heldOut.CovariateCount; i < terms.Length; i++)
        {
            double eta = terms[i] + effects[0] + (_heldOut.Offset?[i] ?? 0);
            for (int k = 0; k < width; k++)
            {
                eta += effects[k + 1] * _heldOut.Covariates[(i * width) + k];
            }

            total += (_heldOut.Weights?[i] ?? 1) * likelihood.HeldOutError(_heldOut.Response[i], eta);
        }

        return double.IsNaN(total) ? double.PositiveInfinity : total / Weight;
    }
}
