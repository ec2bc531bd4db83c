using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SymTensorFast.Data;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.LinearAlgebra;
using SymTensorFast.Problems;

namespace SymTensorFast.Evaluation;

/// <summary>
/// A regression on the sub-networks' scores and the covariates, with errors that hold whatever the noise is like.
/// A column has one row an output. Outputs share a sub-network's slope, and have covariate effects of their own.
/// </summary>
internal sealed class ScoreRegression
{
    private const int MostSteps = 100;

    /// <summary>Relative to the working weight. It keeps a collinear or separating column from stopping the rest.</summary>
    private const double Damping = 1e-10;

    /// <summary>A score has nothing of its own if the other columns inflate its variance by more than this.</summary>
    private const double MostInflation = 1e8;

    private readonly TrainingProblem _problem;
    private readonly Arena _arena;
    private readonly LinearState _state;

    /// <summary>The standardised scores, then the covariates.</summary>
    private readonly double[][] _columns;
    private readonly double[] _spreads;
    private readonly double[] _slopes;
    private readonly double[] _residuals;
    private readonly double[] _leverages;

    /// <summary>The Cholesky factor of the information.</summary>
    private readonly double[] _factor;

    public ScoreRegression(TrainingProblem problem, double[][] scores, Arena arena)
    {
        _problem = problem;
        _arena = arena;
        _state = problem.NullState(arena);
        _spreads = Array.ConvertAll(scores, Standardise);
        _columns = [.. scores, .. CovariateColumns()];
        _slopes = new double[_columns.Length];
        _residuals = new double[_state.Predictors.Length];
        _factor = new double[_columns.Length * _columns.Length];
        FitsPerfectly = !(Fit() > 1e-7 * problem.NullLoss);
        _leverages = Leverages();
    }

    public bool FitsPerfectly { get; }

    public double Slope(int component) => _slopes[component] / _spreads[component];

    /// <summary>All but Holm's correction.</summary>
    /// <param name="component">Which score.</param>
    /// <param name="groups">The members of each.</param>
    /// <param name="leastError">What another estimate gives for the slope's error.</param>
    public ComponentTest Test(int component, int[][] groups, double leastError)
    {
        double[] row = new double[_columns.Length];
        row[component] = 1;
        Cholesky.Solve(_factor, row.Length, row);
        if (FitsPerfectly || !(row[component] * _problem.WorkingWeight < MostInflation))
        {
            return new(double.NaN, double.NaN, double.NaN, double.NaN);
        }

        (double variance, double freedom) = RobustVariance(Combine(row), groups);

        // Nearly separated classes or times have residuals near 0, which the robust variance takes for certainty.
        if (_problem.Data.HasIndicators || _problem.Data.HasEvents || IsBinary())
        {
            variance = Math.Max(variance, row[component] / _problem.Subjects);
        }

        double error = Math.Max(Math.Sqrt(variance), leastError * _spreads[component]);
        double pValue = StudentT.CDF(0, 1, freedom, -_slopes[component] / error);
        return new(Slope(component), error / _spreads[component], pValue, double.NaN);
    }

    private bool IsBinary() =>
        _problem.Likelihood is BinomialLikelihood && !_problem.Response.AsSpan().ContainsAnyExcept(0, 1);

    /// <summary>
    /// The jackknife over groups, to first order: HC3 for single subjects. Its degrees of freedom are the number of equal
    /// groups that these are worth.
    /// </summary>
    /// <param name="influence">How far each residual moves the slope.</param>
    /// <param name="groups">The members of each.</param>
    private (double Variance, double Freedom) RobustVariance(double[] influence, int[][] groups)
    {
        (double[] Pulls, double[] Leverages) own = _problem.Data.HasEvents ? OfEvents(influence) : OfSubjects(influence);
        TensorPrimitives.Divide(own.Leverages, own.Leverages.Sum(), own.Leverages);
        double variance = 0, unevenness = 0;
        foreach (int[] members in groups)
        {
            double share = members.Sum(subject => own.Leverages[subject]);
            double throughOthers = members.Average(subject => Math.Max(0, _leverages[subject] - own.Leverages[subject]));
            double pull = members.Sum(subject => own.Pulls[subject]) / Math.Max(1 - share - throughOthers, 1e-3);
            variance += pull * pull;
            unevenness += share * share;
        }

        int left = _problem.Subjects - _problem.Basis.Count - _spreads.Length;
        return (variance, Math.Min(1 / unevenness, Math.Min(left, groups.Length - 1)));
    }

    /// <summary>The diagonal of the hat matrix; its mean where a subject's loss is not a function of one predictor.</summary>
    private double[] Leverages()
    {
        double[] leverages = new double[_problem.Subjects];
        Array.Fill(leverages, (double)(_problem.Basis.Count + _spreads.Length) / leverages.Length);
        for (int subject = 0; _problem is { Likelihood: SubjectLikelihood, Outputs: 1 } && subject < leverages.Length; subject++)
        {
            double[] row = Array.ConvertAll(_columns, column => column[subject]);
            double[] solved = [.. row];
            Cholesky.Solve(_factor, row.Length, solved);
            leverages[subject] = _state.Curvatures[subject] * TensorPrimitives.Dot<double>(row, solved);
        }

        return leverages;
    }

    /// <summary>How far each subject moves the slope, and how much of the information on it each holds.</summary>
    private (double[] Pulls, double[] Leverages) OfSubjects(double[] influence)
    {
        double[] pulls = new double[_problem.Subjects];
        double[] leverages = new double[_problem.Subjects];
        for (int output = 0; output < _problem.Outputs; output++)
        {
            int first = output * _problem.Subjects;
            ReadOnlySpan<double> curvatures = _state.Curvatures.Row(output, _problem.Subjects);
            Span<double> own = influence.AsSpan(first, _problem.Subjects);

            // A family without an intercept leaves the level of the influence open.
            TensorPrimitives.Subtract(own, TensorPrimitives.Dot(own, curvatures) / TensorPrimitives.Sum(curvatures), own);
            for (int subject = 0; subject < own.Length; subject++)
            {
                pulls[subject] += own[subject] * _residuals[first + subject];
                leverages[subject] += own[subject] * own[subject] * curvatures[subject];
            }
        }

        return (pulls, leverages);
    }

    /// <summary>The same for a Cox model, by its score residuals: one's part in every risk set, less its event.</summary>
    private (double[] Pulls, double[] Leverages) OfEvents(double[] influence)
    {
        double[] times = _problem.Response;
        double[] risks = [.. AtRisk.Hazards(_state.Predictors.Span.ToArray()).Zip(_problem.Weights, (hazard, w) => hazard * w)];
        double[] totals = AtRisk.Sums(times, risks);
        double[] sums = AtRisk.Sums(times, [.. risks.Zip(influence, (risk, value) => risk * value)]);
        double[] centred = [.. influence.Select((value, subject) => value - (sums[subject] / totals[subject]))];
        double[] events = [.. centred.Select((value, i) => EventTimes.IsEvent(times[i]) ? value * _problem.Weights[i] : 0)];
        double[] pulls = new double[events.Length];
        _problem.Likelihood.MultiplyByHessian(_problem.Observed, _state, influence, pulls, _arena);
        TensorPrimitives.Subtract(pulls, events, pulls);
        TensorPrimitives.Multiply(events, centred, events);
        return (pulls, events);
    }

    /// <summary>Newton's method from the covariates-only fit. It returns the loss, and leaves the information factored.</summary>
    private double Fit()
    {
        for (int output = 0; output < _problem.Outputs; output++)
        {
            Span<double> row = _state.Predictors.Row(output, _problem.Subjects);
            _problem.Offset.CopyTo(row);
            _problem.Basis.AddTo(_problem.NullEffects.AsSpan(output * _problem.Basis.Count), 1, row);
        }

        double loss = Move(new double[_columns.Length], 0);
        for (int round = 0; TryFactor(); round++)
        {
            double[] gradient = Array.ConvertAll(_columns, column => TensorPrimitives.Dot<double>(column, _residuals));
            double[] step = [.. gradient];
            Cholesky.Solve(_factor, step.Length, step);
            if (round == MostSteps || TensorPrimitives.Dot<double>(gradient, step) <= 1e-14 * _problem.NullLoss)
            {
                return loss;
            }

            double before = loss;
            loss = Move(step, -1);
            for (double back = 0.5; !(loss <= before) && back > 1e-9; back /= 2)
            {
                loss = Move(step, back);
            }
        }

        return double.NaN;
    }

    private double Move(double[] step, double length)
    {
        TensorPrimitives.MultiplyAdd(step, length, _slopes, _slopes);
        TensorPrimitives.MultiplyAdd<double>(Combine(step), length, _state.Predictors, _state.Predictors);
        return _problem.Likelihood.Evaluate(_problem.Observed, _state, _residuals, _arena);
    }

    private bool TryFactor()
    {
        int count = _columns.Length;
        double[] image = new double[_residuals.Length];
        for (int row = 0; row < count; row++)
        {
            _problem.Likelihood.MultiplyByHessian(_problem.Observed, _state, _columns[row], image, _arena);
            for (int column = 0; column <= row; column++)
            {
                _factor[(row * count) + column] = TensorPrimitives.Dot<double>(image, _columns[column]);
            }

            _factor[(row * count) + row] += Damping * _problem.WorkingWeight;
        }

        return Cholesky.TryFactor(_factor, count);
    }

    private double[] Combine(double[] multiples)
    {
        double[] sum = new double[_residuals.Length];
        foreach ((double[] column, double multiple) in _columns.Zip(multiples))
        {
            TensorPrimitives.MultiplyAdd(column, multiple, sum, sum);
        }

        return sum;
    }

    /// <summary>Centres and scales a score in place, and returns its spread. One that does not vary becomes 0.</summary>
    private double Standardise(double[] score)
    {
        double size = TensorPrimitives.Norm<double>(score);
        for (int first = 0; first < score.Length; first += _problem.Subjects)
        {
            Span<double> row = score.AsSpan(first, _problem.Subjects);
            TensorPrimitives.Subtract(row, TensorPrimitives.Dot<double>(row, _problem.Weights), row);
        }

        double norm = TensorPrimitives.Norm<double>(score);
        double spread = norm / Math.Sqrt(_problem.Subjects);
        TensorPrimitives.Multiply(score, norm > 1e-12 * size ? 1 / spread : 0, score);
        return spread;
    }

    private IEnumerable<double[]> CovariateColumns()
    {
        for (int output = 0; output < _problem.Outputs; output++)
        {
            foreach (double[] covariate in _problem.Basis.Columns)
            {
                double[] column = new double[_problem.Outputs * _problem.Subjects];
                covariate.CopyTo(column, output * _problem.Subjects);
                yield return column;
            }
        }
    }
}
