using System.Numerics.Tensors;
using SymTensorFast.Execution;

namespace SymTensorFast.Losses;

/// <summary>
/// The loss of several responses or classes: coefficients and gradient have one row an output, and each row takes two passes.
/// Its buffers last as long as the open scope of the worker's arena.
/// </summary>
internal sealed class JointLoss(TrainingSet training, Worker worker) : Loss(training), IScorer
{
    private readonly Outcome _outcome = training.Outcome;
    private readonly int _length = training.Layout.PaddedLength;
    private readonly StackPass _pass = StackPass.Create(training.Stack, training.Moments.Mean, worker);
    private readonly JointCovariateFit _covariateFit = new(training.Outcome, worker.Arena);
    private readonly Buffer<double> _rawEffects = worker.Arena.TakeDirty<double>(training.Outcome.Basis.Count);
    private readonly Buffer<double> _noEffects = worker.Arena.Take<double>(training.Outcome.Basis.Count);
    private readonly Buffer<double> _predictors = worker.Arena.TakeDirty<double>(training.Outcome.Response.Length);
    private readonly Buffer<double> _scores = worker.Arena.TakeDirty<double>(training.Outcome.Response.Length);
    private readonly Buffer<double> _unused = worker.Arena.TakeDirty<double>(training.Subjects);
    private int _firstScore;

    public override int PredictorCount => _outcome.IsGaussian ? 0 : _predictors.Length;

    public override (double Value, bool IsExact) Evaluate(
        ReadOnlySpan<double> coefficients, Span<double> effects, Buffer<double> predictors, Span<double> gradient)
    {
        for (int output = 0, width = _rawEffects.Length; output < _outcome.Outputs; output++)
        {
            Predict(coefficients, effects.Slice(output * width, width), output);
        }

        double value = _covariateFit.Solve(effects, _predictors, _scores);
        _predictors.Span[..predictors.Length].CopyTo(predictors);
        SumScores(coefficients, gradient);
        return (value, true);
    }

    public override void MultiplyByCovariance(ReadOnlySpan<double> coefficients, Span<double> destination)
    {
        for (int output = 0, subjects = Training.Subjects; output < _outcome.Outputs; output++)
        {
            Predict(coefficients, _noEffects, output);
            TensorPrimitives.Multiply<double>(_predictors.Row(output, subjects), _outcome.Weights, _scores.Row(output, subjects));
        }

        SumScores(coefficients, destination);
    }

    double IScorer.Score(int subject, double predictor) => _scores[_firstScore + subject];

    private void Predict(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> effects, int output)
    {
        ReadOnlySpan<double> row = coefficients.Slice(output * _length, _length);
        _pass.Predict(row, _predictors.Row(output, Training.Subjects));
        Training.ToRawEffects(effects, row, _rawEffects);
        _outcome.Basis.AddTo(_rawEffects, 1, _predictors.Row(output, Training.Subjects));
    }

    private void SumScores(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        for (int output = 0; output < _outcome.Outputs; output++)
        {
            _firstScore = output * Training.Subjects;
            _pass.Run(coefficients[.._length], this, _unused, gradient.Slice(output * _length, _length));
            Training.RemoveCovariates(_scores.Row(output, Training.Subjects), gradient.Slice(output * _length, _length));
        }
    }
}
