using System.Numerics.Tensors;
using SymTensorFast.Execution;
using SymTensorFast.Families;
using SymTensorFast.LinearAlgebra;

namespace SymTensorFast.Losses;

/// <summary>As <see cref="CovariateFit"/>, for several outputs. Effects, predictors and scores have one row an output.</summary>
internal sealed class JointCovariateFit(Outcome outcome, Arena arena)
{
    private readonly int _subjects = outcome.Weights.Length;
    private readonly int _width = outcome.Basis.Count;

    /// <summary>
    /// Moves the effects and predictors to the least loss, and returns it. Scores include the subjects' weights.
    /// </summary>
    public double Solve(Span<double> effects, Buffer<double> predictors, Buffer<double> scores)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> gradient = arena.TakeDirty<double>(effects.Length), step = arena.TakeDirty<double>(effects.Length);
        Buffer<double> change = arena.TakeDirty<double>(predictors.Length);
        double negligible = CovariateFit.Tolerance * outcome.WorkingWeight, loss = Score(predictors, scores);
        for (int round = 0; round < CovariateFit.MostSteps && double.IsFinite(loss); round++)
        {
            for (int i = 0; i < gradient.Length; i++)
            {
                step[i] = gradient[i] = TensorPrimitives.Dot<double>(
                    scores.Row(i / _width, _subjects), outcome.Basis.Columns[i % _width]);
            }

            // The basis is orthonormal, so for least squares the gradient is the Newton step.
            if (!outcome.IsGaussian && !TryNewtonStep(predictors, negligible, step))
            {
                return double.PositiveInfinity;
            }

            change.Span.Clear();
            for (int output = 0; output < outcome.Outputs; output++)
            {
                outcome.Basis.AddTo(step[(output * _width)..], 1, change.Row(output, _subjects));
            }

            double previous = loss, longest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(change));
            double length = outcome.IsGaussian ? 1 : Math.Min(1, (round + 1) * CovariateFit.LongestStep / longest);
            for (double move = -length; ; move = length /= 2)
            {
                TensorPrimitives.MultiplyAdd(step, move, effects, effects);
                TensorPrimitives.MultiplyAdd<double>(change, move, predictors, predictors);
                if ((loss = Score(predictors, scores)) <= previous + negligible || outcome.IsGaussian || length < 1e-9)
                {
                    break;
                }
            }

            if (outcome.IsGaussian || TensorPrimitives.Dot<double>(gradient, step) <= negligible)
            {
                break;
            }
        }

        return double.IsFinite(loss) ? loss : double.PositiveInfinity;
    }

    /// <summary>It also normalises the predictors.</summary>
    private double Score(Buffer<double> predictors, Buffer<double> scores)
    {
        using Arena.Scope scope = arena.Open();
        Likelihood likelihood = outcome.Likelihood;
        Span<double> etas = arena.TakeDirty<double>(outcome.Outputs);
        double loss = 0;
        for (int subject = 0; subject < _subjects; subject++)
        {
            for (int output = 0; output < etas.Length; output++)
            {
                etas[output] = predictors[(output * _subjects) + subject];
            }

            likelihood.Normalise(etas);
            for (int output = 0; output < etas.Length; output++)
            {
                double y = outcome.Response[(subject * etas.Length) + output], weight = outcome.Weights[subject];
                loss += weight * likelihood.Loss(y, etas[output]);
                scores[(output * _subjects) + subject] = weight * likelihood.Score(y, etas[output]);
                predictors[(output * _subjects) + subject] = etas[output];
            }
        }

        return loss;
    }

    /// <summary>For classes, whose curvature is diag(p) - p pᵀ. The step holds the gradient on entry.</summary>
    private bool TryNewtonStep(Buffer<double> predictors, double damping, Span<double> step)
    {
        using Arena.Scope scope = arena.Open();
        Buffer<double> shares = arena.TakeDirty<double>(predictors.Length);
        Span<double> information = arena.TakeDirty<double>(step.Length * step.Length);
        Span<double> own = arena.TakeDirty<double>(_subjects), pair = arena.TakeDirty<double>(_subjects);
        TensorPrimitives.Exp<double>(predictors, shares);
        for (int row = 0; row < step.Length; row++)
        {
            TensorPrimitives.Multiply<double>(shares.Row(row / _width, _subjects), outcome.Weights, own);
            TensorPrimitives.Multiply(own, outcome.Basis.Columns[row % _width], own);
            for (int other = 0; other <= row / _width; other++)
            {
                TensorPrimitives.Subtract(other == row / _width ? 1.0 : 0, shares.Row(other, _subjects), pair);
                TensorPrimitives.Multiply<double>(pair, own, pair);
                for (int k = 0; k < _width; k++)
                {
                    information[(row * step.Length) + (other * _width) + k] =
                        TensorPrimitives.Dot(pair, outcome.Basis.Columns[k]);
                }
            }

            information[(row * step.Length) + row] += damping;
        }

        if (!Cholesky.TryFactor(information, step.Length))
        {
            return false;
        }

        Cholesky.Solve(information, step.Length, step);
        return true;
    }
}
