using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Problems;

/// <summary>Newton's method for the intercept and covariate effects, with the rest of each linear predictor held fixed.</summary>
internal static class CovariateFit
{
    private const int MostSteps = 200;

    /// <summary>Relative to the working weight. It also damps each step, which keeps a separating effect finite.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>
    /// An exponential mean is far from quadratic beyond this change in a linear predictor. Later steps may be multiples of it,
    /// since a covariate that barely separates the classes needs predictors in the thousands.
    /// </summary>
    private const double LongestStep = 3;

    /// <summary>As a multiple of the covariates-only loss.</summary>
    private const double HopelessLoss = 5;

    /// <summary>Moves the effects, and the linear predictors with them, to the least loss, and writes the scores there.</summary>
    /// <returns>That loss, and whether the effects were already there. The loss is infinite if the predictors overflow.</returns>
    public static (double Loss, bool WasSolved) Solve(
        TrainingProblem problem, LinearState state, Buffer<double> scores, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> step = arena.TakeDirty<double>(state.Effects.Length);
        Buffer<double> change = arena.TakeDirty<double>(scores.Length);
        double negligible = Tolerance * problem.WorkingWeight;
        double loss = problem.Likelihood.Evaluate(problem.Observed, state, scores, arena);
        for (int round = 0; round < MostSteps; round++)
        {
            if (!double.IsFinite(loss) || !TryNewtonStep(problem, state, scores, step, arena, out double decrement))
            {
                return (double.PositiveInfinity, true);
            }

            if (decrement <= negligible * Tolerance)
            {
                return (loss, round == 0);
            }

            change.Span.Clear();
            for (int output = 0; output < problem.Outputs; output++)
            {
                problem.Basis.AddTo(step[(output * problem.Basis.Count)..], 1, change.Row(output, problem.Subjects));
            }

            double longest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(change));
            double length = problem.Likelihood.IsQuadratic ? 1 : Math.Min(1, (round + 1) * LongestStep / longest);
            double before = loss;
            loss = Move(step, -length);
            while (!(loss <= before + negligible) && length > 1e-9)
            {
                length /= 2;
                loss = Move(step, length);
            }

            // A solver has tried a wild point, and only needs to hear that it is bad.
            bool isHopeless = problem.NullLoss > 0 && loss > HopelessLoss * problem.NullLoss;
            if (isHopeless || decrement <= negligible || (problem.Likelihood.IsQuadratic && round > 0))
            {
                return (loss, false);
            }
        }

        // Only an effect that separates the classes is still growing by now, and it changes the loss no more.
        return (loss, true);

        double Move(ReadOnlySpan<double> direction, double length)
        {
            TensorPrimitives.MultiplyAdd(direction, length, state.Effects, state.Effects);
            TensorPrimitives.MultiplyAdd<double>(change, length, state.Predictors, state.Predictors);
            return problem.Likelihood.Evaluate(problem.Observed, state, scores, arena);
        }
    }

    /// <summary>The step is to be subtracted, and the decrement is twice what it promises.</summary>
    private static bool TryNewtonStep(
        TrainingProblem problem, LinearState state, Buffer<double> scores, Span<double> step, Arena arena, out double decrement)
    {
        using Arena.Scope scope = arena.Open();
        int count = step.Length;
        Span<double> gradient = arena.TakeDirty<double>(count);
        Buffer<double> information = arena.TakeDirty<double>(count * count);
        Buffer<double> change = arena.TakeDirty<double>(scores.Length);
        Buffer<double> image = arena.TakeDirty<double>(scores.Length);
        Project(problem, scores, gradient);
        for (int effect = 0; effect < count; effect++)
        {
            (int output, int column) = Math.DivRem(effect, problem.Basis.Count);
            change.Span.Clear();
            problem.Basis.Columns[column].CopyTo(change.Row(output, problem.Subjects));
            problem.Likelihood.MultiplyByHessian(problem.Observed, state, change, image, arena);
            Project(problem, image, information.Row(effect, count)[..(effect + 1)]);
            information[(effect * count) + effect] += Tolerance * problem.WorkingWeight;
        }

        decrement = 0;
        if (!Cholesky.TryFactor(information, count))
        {
            return false;
        }

        gradient.CopyTo(step);
        Cholesky.Solve(information, count, step);
        decrement = TensorPrimitives.Dot<double>(gradient, step);
        return true;
    }

    /// <summary>The inner product of each output's row with each column of the basis, for as many as there is room.</summary>
    private static void Project(TrainingProblem problem, Buffer<double> rows, Span<double> destination)
    {
        for (int effect = 0; effect < destination.Length; effect++)
        {
            (int output, int column) = Math.DivRem(effect, problem.Basis.Count);
            destination[effect] = TensorPrimitives.Dot<double>(rows.Row(output, problem.Subjects), problem.Basis.Columns[column]);
        }
    }
}
