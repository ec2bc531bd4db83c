using System.Numerics.Tensors;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// The mean loss as a function of the coefficients alone: the intercept and covariate effects are solved for. It is all
/// that a solver knows of the data. Coefficients are a padded packed row an output, each multiplied by the number of entries that
/// it stands for; the gradient is in the same layout, not multiplied.
/// </summary>
/// <remarks>
/// Effects are kept for matrices from which the covariates have been regressed out, since those barely move with the
/// coefficients; under least squares, not at all.
/// </remarks>
internal abstract class Loss(TrainingProblem problem)
{
    public TrainingProblem Problem => problem;

    /// <summary>The relative rounding error of a value.</summary>
    public virtual double Rounding => problem is { Stack.Precision: Precision.Double, Rounded: null } ? 1e-14 : 2e-7;

    /// <summary>How many coefficients there are, padding included.</summary>
    public int Length => problem.Outputs * RowLength;

    /// <summary>How many predictors, and curvatures, a state needs: none where the curvature is constant.</summary>
    public int PredictorCount => problem.Likelihood.IsQuadratic ? 0 : problem.Response.Length;

    protected int RowLength => problem.Layout.PaddedLength;

    /// <summary>The fastest loss for a problem. Its buffers last as long as the open scope of the worker's arena.</summary>
    public static Loss For(TrainingProblem problem, Worker worker)
    {
        if (problem.Gram is { } gram)
        {
            return new GramLoss(problem, gram, worker.Arena);
        }

        var pass = Pass.Over(problem, worker);
        return problem is { Outputs: 1, Likelihood: SubjectLikelihood likelihood }
            ? new FusedLoss(problem, likelihood, pass, worker.Arena)
            : new PassLoss(problem, pass, worker.Arena);
    }

    /// <param name="coefficients">Where to evaluate.</param>
    /// <param name="state">Its effects are a guess on entry, and the solution on return.</param>
    /// <param name="gradient">Receives the gradient.</param>
    /// <param name="entries">If any are listed, the only entries of a row in which the gradient must be right.</param>
    /// <returns>
    /// The value, and whether the gradient is exact. One that is taken before the effects are solved for is only close if
    /// they then move; a second call makes it exact.
    /// </returns>
    public abstract (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, LinearState state, Span<double> gradient, ReadOnlySpan<int> entries = default);

    /// <summary>Multiplies coefficients by the covariance of the matrices' entries, given the covariates.</summary>
    /// <param name="coefficients">What to multiply.</param>
    /// <param name="curvatures">What to weigh each predictor by; empty for the subjects' weights.</param>
    /// <param name="destination">In the layout of a gradient.</param>
    public abstract void MultiplyByCovariance(
        ReadOnlySpan<double> coefficients, ReadOnlySpan<double> curvatures, Span<double> destination);

    /// <summary>The effects for the matrices and covariates as given.</summary>
    public FittedEffects ToOriginalEffects(LinearState state, ReadOnlySpan<double> coefficients)
    {
        List<double> original = [];
        for (int output = 0; output < problem.Outputs; output++)
        {
            double[] raw = new double[problem.Columns.Length];
            state.Effects.Row(output, problem.Basis.Count).CopyTo(raw);
            for (int k = 0; k < raw.Length; k++)
            {
                raw[k] -= TensorPrimitives.Dot(problem.Moments.Loadings[k], coefficients.Slice(output * RowLength, RowLength));
            }

            double[] effects = problem.Basis.ToOriginal(raw);
            TensorPrimitives.Add(effects, problem.Confounds.ToOriginal([0, .. raw[problem.Basis.Count..]]), effects);
            original.AddRange(effects);
        }

        return new FittedEffects([.. original], [.. state.Own.Span]);
    }

    /// <summary>Turns packed entries into coefficients, by <see cref="Layout.Weigh"/>.</summary>
    public ReadOnlySpan<double> Weigh(ReadOnlySpan<double> entries, Span<double> destination)
    {
        entries.CopyTo(destination);
        for (int start = 0; start < Length; start += RowLength)
        {
            problem.Layout.Weigh(destination.Slice(start, RowLength));
        }

        return destination;
    }

    /// <summary>The inverse of <see cref="Weigh"/>.</summary>
    public ReadOnlySpan<double> Unweigh(ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        coefficients.CopyTo(destination);
        for (int start = 0; start < Length; start += RowLength)
        {
            problem.Layout.Unweigh(destination.Slice(start, RowLength));
        }

        return destination;
    }

    /// <summary>Adds what the covariates give to one output's predictors. Without effects, it only regresses them out.</summary>
    protected void AddCovariates(ReadOnlySpan<double> effects, ReadOnlySpan<double> coefficients, Span<double> predictors)
    {
        for (int k = 0; k < problem.Columns.Length; k++)
        {
            double effect = k < effects.Length ? effects[k] : 0;
            double raw = effect - TensorPrimitives.Dot(problem.Moments.Loadings[k], coefficients);
            TensorPrimitives.MultiplyAdd(problem.Columns[k], raw, predictors, predictors);
        }
    }

    /// <summary>
    /// Turns Σ score × matrix into the same sum for matrices from which the covariates have been regressed out.
    /// </summary>
    protected void RemoveCovariates(ReadOnlySpan<double> scores, Span<double> gradient)
    {
        for (int k = 0; k < problem.Columns.Length; k++)
        {
            double share = TensorPrimitives.Dot(scores, problem.Columns[k]);
            TensorPrimitives.MultiplyAdd(problem.Moments.Loadings[k], -share, gradient, gradient);
        }
    }
}
