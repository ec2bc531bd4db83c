using System.Diagnostics;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>Applies coefficients in the layout of a loss to subjects that they were not fitted to.</summary>
internal static class Predictors
{
    /// <summary>Linear predictors, one row an output. They last as long as the open scope of the arena.</summary>
    /// <param name="data">The subjects, whose matrices are in the form of the problem's.</param>
    /// <param name="problem">What was fitted. Missing entries take its mean.</param>
    /// <param name="coefficients">One row an output; empty for the covariates alone.</param>
    /// <param name="effects">The rest of the model.</param>
    /// <param name="worker">The threads to use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<double> Of(
        Dataset data, TrainingProblem problem, ReadOnlySpan<double> coefficients, FittedEffects effects, Worker worker)
    {
        Buffer<double> predictors = worker.Arena.Take<double>(data.Subjects * problem.Outputs);
        if (coefficients.ContainsAnyExcept(0))
        {
            Debug.Assert(problem.Rounded is null || data == problem.HeldOut, "Effects of panels suit only the panels.");
            Pass.Over(data.Matrices, problem.RoundedHeldOut, problem, worker).Predict(coefficients, predictors);
        }

        int width = data.CovariateCount;
        for (int output = 0; output < problem.Outputs; output++)
        {
            ReadOnlySpan<double> own = effects.Linear.AsSpan(output * (1 + width));
            Span<double> row = predictors.Row(output, data.Subjects);
            for (int subject = 0; subject < row.Length; subject++)
            {
                row[subject] += own[0] + (data.Offset?[subject] ?? 0);
                for (int k = 0; k < width; k++)
                {
                    row[subject] += own[k + 1] * data.Covariates[(subject * width) + k];
                }
            }
        }

        return predictors;
    }

    /// <summary>As <see cref="Of"/>, as expected responses: row-major, one row a subject.</summary>
    public static double[] Means(
        Dataset data, TrainingProblem problem, ReadOnlySpan<double> coefficients, FittedEffects effects, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        Span<double> predictors = Of(data, problem, coefficients, effects, worker);
        int width = problem.Data.ResponseCount;
        double[] means = new double[data.Subjects * width];
        Span<double> etas = worker.Arena.TakeDirty<double>(problem.Outputs);
        for (int subject = 0; subject < data.Subjects; subject++)
        {
            for (int output = 0; output < etas.Length; output++)
            {
                etas[output] = predictors[(output * data.Subjects) + subject];
            }

            problem.Likelihood.Predict(etas, effects.Own, means.AsSpan(subject * width, width));
        }

        return means;
    }

    /// <summary>The mean deviance of a fold's held-out subjects.</summary>
    public static double HeldOutError(
        TrainingProblem fold, ReadOnlySpan<double> coefficients, FittedEffects effects, Worker worker)
    {
        using Arena.Scope scope = worker.Arena.Open();
        return HeldOutError(fold, Of(fold.HeldOut!, fold, coefficients, effects, worker), effects.Own, worker.Arena);
    }

    /// <summary>The same from their linear predictors, which it may change.</summary>
    public static double HeldOutError(TrainingProblem fold, Span<double> predictors, double[] own, Arena arena)
    {
        Observations observed = fold.Likelihood.Observe(fold.HeldOut!, fold.HeldOut!.WeightShares());
        double error = fold.Likelihood.HeldOutError(observed, predictors, own, arena);
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }

    public static double CovariatesOnlyError(TrainingProblem fold, Worker worker) =>
        HeldOutError(fold, [], fold.OriginalNullEffects(), worker);
}
