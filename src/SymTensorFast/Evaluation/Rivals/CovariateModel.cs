using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.Losses;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// An ordinary regression on the covariates, in any family, beside fixed terms of the linear predictors.
/// Terms have one array an output.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A problem without a tangent space owns nothing.")]
internal sealed class CovariateModel
{
    private readonly TrainingProblem _problem;
    private double[] _effects;
    private double[] _own;

    public CovariateModel(Dataset data, Family family, Worker worker)
    {
        _problem = new TrainingProblem(data, Likelihood.Of(family), worker.Arena);
        _effects = _problem.NullEffects;
        _own = _problem.NullOwn;
        Refit([], worker);
    }

    public int Outputs => _problem.Outputs;

    public bool IsQuadratic => _problem.Likelihood.IsQuadratic;

    public CovariateBasis Basis => _problem.Basis;

    public double Loss { get; private set; }

    /// <summary>For each output, the loss's derivative in each subject's linear predictor.</summary>
    public double[][] Scores { get; private set; } = [];

    /// <summary>Its second derivative.</summary>
    public double[][] Curvatures { get; private set; } = [];

    /// <summary>Fits the covariates beside some terms or none, and keeps that fit if its loss is below a limit.</summary>
    public bool Refit(double[][] terms, Worker worker, double limit = double.PositiveInfinity)
    {
        using Arena.Scope scope = worker.Arena.Open();
        LinearState state = _problem.NullState(worker.Arena);
        _effects.CopyTo(state.Effects.Span);
        _own.CopyTo(state.Own.Span);
        for (int output = 0; output < Outputs; output++)
        {
            Span<double> row = state.Predictors.Row(output, _problem.Subjects);
            _problem.Offset.CopyTo(row);
            Basis.AddTo(_effects.AsSpan(output * Basis.Count), 1, row);
            if (terms.Length > 0)
            {
                TensorPrimitives.Add(row, terms[output], row);
            }
        }

        Buffer<double> scores = worker.Arena.TakeDirty<double>(state.Predictors.Length);
        double loss = CovariateFit.Solve(_problem, state, scores, worker.Arena).Loss;
        if (!(loss < limit))
        {
            return false;
        }

        Loss = loss;
        _effects = state.Effects.Span.ToArray();
        _own = state.Own.Span.ToArray();
        Scores = Rows(scores);
        Curvatures = Rows(state.Curvatures);
        return true;
    }

    /// <summary>Expected responses, row-major.</summary>
    public double[] Predict(Dataset subjects, double[][] terms, Worker worker) =>
        Predictors.Means(ExtraCovariates.Append(subjects, terms), _problem, [], EffectsWith(terms.Length), worker);

    /// <summary>The mean deviance of other subjects.</summary>
    public double Error(Dataset subjects, double[][] terms, Worker worker) => Predictors.HeldOutError(
        _problem with { HeldOut = ExtraCovariates.Append(subjects, terms) }, [], EffectsWith(terms.Length), worker);

    /// <summary>A term is a further covariate, whose effect is 1 on its own output and 0 on the others.</summary>
    private FittedEffects EffectsWith(int terms)
    {
        List<double> linear = [];
        foreach ((int output, double[] effects) in _effects.Chunk(Basis.Count).Index())
        {
            linear.AddRange(Basis.ToOriginal(effects));
            linear.AddRange(Enumerable.Range(0, terms).Select(term => term == output ? 1.0 : 0));
        }

        return new FittedEffects([.. linear], _own);
    }

    private double[][] Rows(Buffer<double> values) =>
        [.. Enumerable.Range(0, Outputs).Select(output => values.Row(output, _problem.Subjects).ToArray())];
}
