using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Problems;

namespace SymTensorFast.Losses;

/// <summary>
/// The loss by one read of the data, for one output whose scores come a subject at a time. Its buffers last as long as the
/// open scope of the arena.
/// </summary>
internal sealed class FusedLoss : Loss
{
    private readonly Pass _pass;
    private readonly Arena _arena;
    private readonly Buffer<double> _terms;
    private readonly Buffer<double> _rest;
    private readonly Buffer<double> _scores;
    private readonly Buffer<double> _weights;
    private readonly ResponseScorer _byResponse;
    private readonly LinearScorer _byWeight;

    public FusedLoss(TrainingProblem problem, SubjectLikelihood likelihood, Pass pass, Arena arena)
        : base(problem)
    {
        _pass = pass;
        _arena = arena;
        _terms = arena.TakeDirty<double>(problem.Subjects);
        _rest = arena.TakeDirty<double>(problem.Subjects);
        _scores = arena.TakeDirty<double>(problem.Subjects);
        _weights = arena.TakeDirty<double>(problem.Subjects);
        _byResponse = new ResponseScorer(likelihood, problem.Observed, _rest, _scores);
        _byWeight = new LinearScorer(_weights, _rest, _scores);
    }

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, LinearState state, Span<double> gradient, ReadOnlySpan<int> entries = default)
    {
        Problem.Offset.CopyTo(_rest.Span);
        AddCovariates(state.Effects, coefficients, _rest);
        _pass.Run(coefficients, _byResponse, _terms, gradient, entries);
        RemoveCovariates(_scores, gradient);
        if (Problem.Likelihood.IsQuadratic)
        {
            TensorPrimitives.Divide<double>(_scores, Problem.Weights, _terms);
            return (TensorPrimitives.Dot<double>(_scores, _terms) / 2, true);
        }

        TensorPrimitives.Add<double>(_terms, _rest, state.Predictors);
        return CovariateFit.Solve(Problem, state, _scores, _arena);
    }

    public override void MultiplyByCovariance(
        ReadOnlySpan<double> coefficients, ReadOnlySpan<double> curvatures, Span<double> destination)
    {
        (curvatures.IsEmpty ? Problem.Weights : curvatures).CopyTo(_weights);
        _rest.Span.Clear();
        AddCovariates([], coefficients, _rest);
        _pass.Run(coefficients, _byWeight, _terms, destination);
        RemoveCovariates(_scores, destination);
    }

    private sealed class ResponseScorer(
        SubjectLikelihood likelihood, Observations observed, Buffer<double> rest, Buffer<double> scores)
        : IScorer
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Score(int subject, double predictor) =>
            scores[subject] = observed.Weights[subject] * likelihood.Score(observed.Response[subject], predictor + rest[subject]);
    }

    private sealed class LinearScorer(Buffer<double> weights, Buffer<double> rest, Buffer<double> scores) : IScorer
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Score(int subject, double predictor) => scores[subject] = weights[subject] * (predictor + rest[subject]);
    }
}
