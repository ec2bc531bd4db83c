using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Losses;

/// <summary>Applies coefficients in the layout of a loss to subjects that they were not fitted to.</summary>
internal static class Predictors
{
    /// <summary>
    /// Normalised linear predictors, row-major with one row a subject. They last as long as the open scope of the arena.
    /// </summary>
    /// <param name="data">The subjects, whose matrices are in the form of the training set's.</param>
    /// <param name="outcome">Of the training set.</param>
    /// <param name="fill">What missing entries become.</param>
    /// <param name="coefficients">One row an output; empty for the covariates alone.</param>
    /// <param name="effects">For each output, the intercept and then one a covariate.</param>
    /// <param name="worker">The threads to use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<double> Of(
        Dataset data, Outcome outcome, ReadOnlySpan<double> fill, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> effects,
        Worker worker)
    {
        int outputs = outcome.Outputs, width = data.CovariateCount;
        Span<double> etas = worker.Arena.TakeDirty<double>(data.Subjects * outputs),
            terms = worker.Arena.Take<double>(data.Subjects);
        StackPass? pass = coefficients.ContainsAnyExcept(0) ? StackPass.Create(data.Matrices, fill, worker) : null;
        for (int output = 0; output < outputs; output++, effects = effects[(1 + width)..])
        {
            pass?.Predict(coefficients.Slice(output * fill.Length, fill.Length), terms);
            for (int i = 0; i < terms.Length; i++)
            {
                double eta = terms[i] + effects[0] + (data.Offset?[i] ?? 0);
                for (int k = 0; k < width; k++)
                {
                    eta += effects[k + 1] * data.Covariates[(i * width) + k];
                }

                etas[(i * outputs) + output] = eta;
            }
        }

        for (int i = 0; outputs > 1 && i < terms.Length; i++)
        {
            outcome.Likelihood.Normalise(etas.Slice(i * outputs, outputs));
        }

        return etas;
    }
}
