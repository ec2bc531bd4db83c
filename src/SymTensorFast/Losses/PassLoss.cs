using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SymTensorFast.Execution;

namespace SymTensorFast.Losses;

/// <summary>The loss by one pass over the subjects. Its buffers last as long as the open scope of the worker's arena.</summary>
internal sealed class PassLoss : Loss, IScorer
{
    private readonly Outcome _outcome;
    private readonly StackPass _pass;
    private readonly CovariateFit _covariateFit;
    private readonly Buffer<double> _rawEffects;
    private readonly Buffer<double> _terms;
    private readonly Buffer<double> _rest;
    private readonly Buffer<double> _scores;
    private bool _ignoreResponse;

    public PassLoss(TrainingSet training, Worker worker)
        : base(training)
    {
        _outcome = training.Outcome;
        _pass = StackPass.Create(training.Stack, training.Moments.Mean, worker);
        _covariateFit = new CovariateFit(_outcome, worker);
        _rawEffects = worker.Arena.TakeDirty<double>(_outcome.Basis.Count);
        _terms = worker.Arena.TakeDirty<double>(training.Subjects);
        _rest = worker.Arena.TakeDirty<double>(training.Subjects);
        _scores = worker.Arena.TakeDirty<double>(training.Subjects);
    }

    public override int PredictorCount => _outcome.IsGaussian ? 0 : Training.Subjects;

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, Span<double> effects, Buffer<double> predictors, Span<double> gradient)
    {
        _ignoreResponse = false;
        _outcome.Offset.CopyTo(_rest.Span);
        Run(coefficients, effects, gradient);
        if (_outcome.IsGaussian)
        {
            // Least squares effects do not depend on coefficients of matrices that the covariates are regressed out of.
            TensorPrimitives.Divide<double>(_scores, _outcome.Weights, _terms);
            return (TensorPrimitives.Dot<double>(_scores, _terms) / 2, true);
        }

        TensorPrimitives.Add<double>(_terms, _rest, predictors);
        return _covariateFit.Solve(effects, predictors);
    }

    public override void MultiplyByCovariance(ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        _ignoreResponse = true;
        _rest.Span.Clear();
        _rawEffects.Span.Clear();
        Run(coefficients, _rawEffects, destination);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double IScorer.Score(int subject, double predictor)
    {
        double eta = predictor + _rest[subject];
        double score = _ignoreResponse ? eta : _outcome.Likelihood.Score(_outcome.Response[subject], eta);
        return _scores[subject] = _outcome.Weights[subject] * score;
    }

    private void Run(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> effects, Span<double> gradient)
    {
        Training.ToRawEffects(effects, coefficients, _rawEffects);
        _outcome.Basis.AddTo(_rawEffects, 1, _rest);
        _pass.Run(coefficients, this, _terms, gradient);
        Training.RemoveCovariates(_scores, gradient);
    }
}
