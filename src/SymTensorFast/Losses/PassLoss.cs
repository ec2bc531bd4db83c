using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// The loss of any family, by two products: one gives all the linear predictors, and one the gradient. Its buffers last as
/// long as the open scope of the arena.
/// </summary>
internal sealed class PassLoss(TrainingProblem problem, Pass products, Arena arena) : Loss(problem)
{
    private readonly LinearState _scratch = problem.NullState(arena);
    private readonly Buffer<double> _scores = arena.TakeDirty<double>(problem.Response.Length);

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, LinearState state, Span<double> gradient, ReadOnlySpan<int> entries = default)
    {
        bool isQuadratic = Problem.Likelihood.IsQuadratic;
        state = isQuadratic ? _scratch : state;
        products.Predict(coefficients, state.Predictors);
        for (int output = 0; output < Problem.Outputs; output++)
        {
            Span<double> predictors = state.Predictors.Row(output, Problem.Subjects);
            AddCovariates(state.Effects.Row(output, Problem.Basis.Count), Row(coefficients, output), predictors);
            TensorPrimitives.Add<double>(predictors, Problem.Offset, predictors);
        }

        double value = isQuadratic
            ? Problem.Likelihood.Evaluate(Problem.Observed, state, _scores, arena)
            : CovariateFit.Solve(Problem, state, _scores, arena).Loss;
        SumScores(gradient, entries);
        return (value, true);
    }

    public override void MultiplyByCovariance(
        ReadOnlySpan<double> coefficients, ReadOnlySpan<double> curvatures, Span<double> destination)
    {
        products.Predict(coefficients, _scores);
        for (int output = 0; output < Problem.Outputs; output++)
        {
            Span<double> scores = _scores.Row(output, Problem.Subjects);
            AddCovariates([], Row(coefficients, output), scores);
            ReadOnlySpan<double> weights = curvatures.IsEmpty ? Problem.Weights : curvatures[(output * scores.Length)..];
            TensorPrimitives.Multiply(scores, weights[..scores.Length], scores);
        }

        SumScores(destination, []);
    }

    private ReadOnlySpan<double> Row(ReadOnlySpan<double> coefficients, int output) =>
        coefficients.Slice(output * RowLength, RowLength);

    private void SumScores(Span<double> gradient, ReadOnlySpan<int> entries)
    {
        products.Sum(_scores, gradient, entries);
        for (int output = 0; output < Problem.Outputs; output++)
        {
            RemoveCovariates(_scores.Row(output, Problem.Subjects), gradient.Slice(output * RowLength, RowLength));
        }
    }
}
